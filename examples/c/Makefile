# make STARLIFT=../../target/release/starlift && echo 'due 2025-03-18' | ./dates

STARLIFT ?= starlift
CFLAGS ?= -std=c99 -O2 -Wall -Wextra

all: dates tokens

dates: dates.c date.o
	$(CC) $(CFLAGS) dates.c date.o -o $@

# This writes date.h too.
date.o: patterns.txt
	$(STARLIFT) compile -f patterns.txt --emit object -o $@

tokens: tokens.c sums.c
	$(CC) $(CFLAGS) tokens.c sums.c -o $@

# A lexer, as C source. This writes sums.h too.
sums.c: sums.txt
	$(STARLIFT) compile --lexer sums -f sums.txt -o $@

clean:
	rm -f dates date.o date.h tokens sums.c sums.h

.PHONY: all clean
