/* ImageJ's description: lines of key=value. */
#include "import/text.h"
#include "import/tiff/stack.h"
#include "import/units.h"

#include <math.h>
#include <string.h>

typedef struct value {
  char text[64]; /* empty if the key is absent */
} value;

static value value_of(const char *text, const char *key) {
  value found = {""};
  const size_t length = strlen(key);
  for (const char *line = text; (line = strchr(line, '\n'));)
    if (strncmp(++line, key, length) == 0 && line[length] == '=') {
      const char *start = line + length + 1;
      memcpy(found.text, start, ISO_MIN(strcspn(start, "\r\n"), sizeof found.text - 1));
      break;
    }
  return found;
}

/* NaN if it is no number. */
static double number_of(const char *text, const char *key, double otherwise) {
  return iso_parse_numbers(value_of(text, key).text, &otherwise, 1) < 0 ? NAN : otherwise;
}

static void set_spacing(const iso_tiff_page *first, const char *text, double spacing[3]) {
  const value unit = value_of(text, "unit");
  const double depth = fabs(number_of(text, "spacing", NAN));
  const bool has_depth = isnormal((float)depth);
  /* The description's unit overrides the tags'. Inches and centimetres become millimetres, as they
   * do without a description. */
  double scale = iso_tiff_pixel_size(first, spacing);
  const bool by_tags = scale > 0 && iso_is_one_of(unit.text, "|cm|inch");
  scale = by_tags ? scale : 1;
  spacing[0] *= scale;
  spacing[1] = scale * iso_length_in(spacing[1], value_of(text, "yunit").text, unit.text);
  if (has_depth || !by_tags || *unit.text)
    spacing[2] =
        scale * iso_length_in(has_depth ? depth : 1, value_of(text, "zunit").text, unit.text);
}

iso_status iso_tiff_apply_imagej(iso_tiff_stack *stack, const iso_tiff_page *first,
                                 const char *text) {
  if (strncmp(text, "ImageJ=", 7) != 0 && strncmp(text, "SCIFIO=", 7) != 0)
    return ISO_OK;
  iso_import_info *info = &stack->description->info;
  set_spacing(first, text, info->grid.spacing);
  info->time_step = number_of(text, "finterval", 1);

  double counts[4] = {number_of(text, "slices", 1), number_of(text, "channels", 1),
                      number_of(text, "frames", 1)};
  const double product = counts[0] * counts[1] * counts[2];
  const double images = counts[3] = number_of(text, "images", product);
  if (!iso_are_whole(counts, 4, 1, INT32_MAX))
    return iso_tiff_reject(stack,
                           "has an ImageJ description whose counts are not positive whole numbers");
  /* Some writers count the colours of an RGB page as channels. */
  if (counts[ISO_TIFF_C] == first->shape.samples && counts[0] * counts[2] == images)
    counts[ISO_TIFF_C] = 1;
  if (counts[ISO_TIFF_C] * counts[ISO_TIFF_T] == 1)
    counts[ISO_TIFF_Z] = images;
  else if (!*value_of(text, "slices").text)
    counts[ISO_TIFF_Z] = ceil(images / (counts[ISO_TIFF_C] * counts[ISO_TIFF_T]));
  /* ImageJ itself has only this order. */
  const value order = value_of(text, "order");
  if (*order.text && !iso_is_one_of(order.text, "czt|xyczt"))
    return iso_tiff_reject(stack, "has an ImageJ description with the order \"%s\"", order.text);
  return iso_tiff_arrange(stack, first, "ImageJ", "CZT",
                          (int64_t[]){(int64_t)counts[0], (int64_t)counts[1], (int64_t)counts[2]});
}
