#import "/_generated/book.typ": *
#show: book

