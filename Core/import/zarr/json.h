/* JSON as Python writes it. */
#ifndef ISO_IMPORT_ZARR_JSON_H
#define ISO_IMPORT_ZARR_JSON_H

#include "runtime/error.h"

#include <cJSON.h>

/* Reads a file that holds one object. NaN, Infinity, -Infinity and integers too long for a double
 * become strings. Release it with cJSON_Delete. */
iso_status iso_json_read(const char *path, iso_error *error, cJSON **object);

/* NULL if the member is missing or null, or if there is no object. */
const cJSON *iso_json_member(const cJSON *object, const char *name);

/* Empty for anything but a string. */
const char *iso_json_text(const cJSON *value);

bool iso_json_is(const cJSON *value, const char *text);

/* The first item of a list, or NULL for anything else. The others follow by next. */
const cJSON *iso_json_first(const cJSON *list);

/* Whether it is a list of exactly that many finite numbers, or of whole ones from the least on. */
bool iso_json_numbers(const cJSON *list, int count, double *numbers);
bool iso_json_integers(const cJSON *list, int count, int64_t least, int64_t *integers);

#endif
