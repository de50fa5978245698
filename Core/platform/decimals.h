#ifndef ISO_PLATFORM_DECIMALS_H
#define ISO_PLATFORM_DECIMALS_H

/* As strtod, but with a decimal point whatever the program's locale. */
double iso_read_decimal(const char *text, char **end);

#endif
