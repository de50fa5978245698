/* Units of length, as ImageJ, OME-XML and OME-Zarr spell them. */
#ifndef ISO_IMPORT_UNITS_H
#define ISO_IMPORT_UNITS_H

/* A length in another unit. It stays as it is if either unit is unknown. */
double iso_length_in(double length, const char *unit, const char *wanted);

#endif
