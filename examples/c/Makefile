# make STARLIFT=../../target/release/starlift && echo 'due 2025-03-18' | ./dates

STARLIFT ?= starlift
CFLAGS ?= -std=c99 -O2 -Wall -Wextra

dates: dates.c date.o
	$(CC) $(CFLAGS) dates.c date.o -o $@

# This writes date.h too.
date.o: patterns.txt
	$(STARLIFT) compile -f patterns.txt --emit object -o $@

clean:
	rm -f dates date.o date.h

.PHONY: clean
