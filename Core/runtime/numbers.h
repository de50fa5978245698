/* Numbers in text, with spaces between them. */
#ifndef ISO_RUNTIME_NUMBERS_H
#define ISO_RUNTIME_NUMBERS_H

#include <stdbool.h>

/* How many there are, or -1 for anything else or too many. The decimal mark is always a point. */
int iso_parse_numbers(const char *text, double *numbers, int most);
bool iso_are_whole(const double *numbers, int count, double least, double most);

#endif
