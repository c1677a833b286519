"""What only the projects of release 0.1 use: ``chapter()``, with its labels and facts.

Each study here calls the same builders as today's chapters. Nothing else imports this folder.
"""
