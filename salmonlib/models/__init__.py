"""Methods for any stock: tables in, a frozen result out."""
