#include "import/zarr/data_type.h"

#include "import/description.h"
#include "import/half.h"
#include "import/text.h"

#include <errno.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

static const struct {
  const char *name; /* in version 3 */
  const char *code; /* in version 2, after the byte order */
  iso_type given;
} TYPES[] = {
    {"bool", "b1", ISO_UINT8},      {"int8", "i1", ISO_INT8},       {"uint8", "u1", ISO_UINT8},
    {"int16", "i2", ISO_INT16},     {"uint16", "u2", ISO_UINT16},   {"int32", "i4", ISO_INT32},
    {"uint32", "u4", ISO_UINT32},   {"int64", "i8", ISO_INT64},     {"uint64", "u8", ISO_UINT64},
    {"float16", "f2", ISO_FLOAT32}, {"float32", "f4", ISO_FLOAT32}, {"float64", "f8", ISO_FLOAT64}};

static void set_bits(iso_zarr_type *type, uint64_t bits) {
  if (type->size == 1)
    type->fill.u8 = (uint8_t)bits;
  else if (type->size == 2 && type->kind == 'f')
    type->fill.f32 = iso_float_of_half((uint16_t)bits);
  else if (type->size == 2)
    type->fill.u16 = (uint16_t)bits;
  else if (type->size == 4)
    type->fill.u32 = (uint32_t)bits;
  else
    type->fill.u64 = bits;
}

static double nearest_half(double value) {
  if (!isfinite(value) || value == 0)
    return value;
  const int last_place = ISO_MAX(ilogb(value), -14) - 10;
  const double rounded = ldexp(rint(ldexp(value, -last_place)), last_place);
  return fabs(rounded) > 65504 ? copysign(INFINITY, value) : rounded;
}

static bool parse_real_fill(const cJSON *fill, iso_zarr_type *type) {
  const char *text = iso_json_text(fill);
  if (strncmp(text, "0x", 2) == 0) {
    const size_t digits = strspn(text + 2, "0123456789abcdefABCDEF");
    set_bits(type, strtoull(text, NULL, 16));
    return digits == 2 * type->size && !text[2 + digits];
  }
  double value = fill->valuedouble;
  if (!cJSON_IsNumber(fill) && iso_parse_numbers(text, &value, 1) != 1)
    return false;
  if (type->size == 8)
    type->fill.f64 = value;
  else
    type->fill.f32 = (float)(type->size == 2 ? nearest_half(value) : value);
  return true;
}

static bool parse_whole_fill(const cJSON *fill, iso_zarr_type *type) {
  const char *text = iso_json_text(fill);
  const bool negative = cJSON_IsNumber(fill) ? fill->valuedouble < 0 : *text == '-';
  uint64_t magnitude = cJSON_IsTrue(fill) != 0;
  if (cJSON_IsNumber(fill)) {
    if (!iso_are_whole(&fill->valuedouble, 1, -0x1p63, nextafter(0x1p64, 0)))
      return false;
    magnitude = (uint64_t)fabs(fill->valuedouble);
  } else if (!cJSON_IsBool(fill)) {
    text += negative;
    errno = 0;
    magnitude = strtoull(text, NULL, 10);
    if (errno || !*text || text[strspn(text, "0123456789")])
      return false;
  }
  set_bits(type, negative ? 0 - magnitude : magnitude);
  const uint64_t most = type->kind == 'b' ? 1 : UINT64_MAX >> (64 - 8 * type->size);
  return type->kind == 'i' ? magnitude <= most / 2 + negative : !negative && magnitude <= most;
}

iso_status iso_zarr_parse_type(const iso_zarr_node *node, iso_zarr_type *type) {
  const bool old = node->version == 2;
  const cJSON *value = iso_json_member(node->metadata, old ? "dtype" : "data_type");
  const char *name = iso_json_text(cJSON_IsObject(value) ? iso_json_member(value, "name") : value);
  *type = (iso_zarr_type){0};
  for (size_t i = 0; i < sizeof TYPES / sizeof *TYPES; ++i)
    if (old ? *name && strchr("<>|", *name) && strcmp(name + 1, TYPES[i].code) == 0
            : strcmp(name, TYPES[i].name) == 0)
      *type = (iso_zarr_type){TYPES[i].code[0], (size_t)(TYPES[i].code[1] - '0'), *name == '>',
                              .given = TYPES[i].given};
  if (!type->kind)
    return ISO_ZARR_REFUSE(node,
                           "has the data type \"%.100s\", but only booleans, integers and floats "
                           "of up to 64 bits are read",
                           cJSON_IsArray(value) ? "structured" : name);
  const cJSON *fill = iso_json_member(node->metadata, "fill_value");
  if (fill && !(type->kind == 'f' ? parse_real_fill(fill, type) : parse_whole_fill(fill, type)))
    return ISO_ZARR_REFUSE(node, "has a fill_value that is no value of the type \"%s\"", name);
  return ISO_OK;
}

void iso_zarr_make_native(const iso_zarr_type *type, void *samples, size_t count) {
  if (type->kind == 'b')
    for (uint8_t *at = samples, *end = at + count; at < end; ++at)
      *at = *at != 0;
  if (type->big_endian)
    iso_swap_bytes(samples, count, type->size);
}
