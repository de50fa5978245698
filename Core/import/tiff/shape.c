/* tifffile's description: a JSON object with the array's shape, and perhaps the letters of its
 * axes. The rest is the user's, and need not be valid JSON, since Python writes NaN. */
#include "import/tiff/stack.h"

#include <stdlib.h>
#include <string.h>

enum { MOST_AXES = 32 };

typedef struct array_shape {
  int count;
  int64_t sizes[MOST_AXES];
  char letters[MOST_AXES]; /* Q is an axis without a name */
} array_shape;

/* What follows that text, such as a key and the start of its value, in the outermost object. */
static const char *after(const char *text, const char *start) {
  int depth = 0;
  for (bool in_string = false; *text; ++text) {
    if (!in_string && depth == 1 && strncmp(text, start, strlen(start)) == 0)
      return text + strlen(start);
    if (in_string && *text == '\\' && text[1])
      ++text;
    else if (*text == '"')
      in_string = !in_string;
    else if (!in_string)
      depth += (*text == '{') - (*text == '}');
  }
  return NULL;
}

static bool parse(const char *text, array_shape *shape) {
  const char *at = *text == '{' ? after(text, "\"shape\": [") : NULL;
  for (shape->count = 0; at && *at != ']'; at += *at == ',') {
    char *end = NULL;
    const long long size = strtoll(at, &end, 10);
    if (size < 1 || size > INT32_MAX || shape->count == MOST_AXES)
      return false;
    shape->sizes[shape->count++] = size;
    at = end;
  }
  const char *letters = after(text, "\"axes\": \"");
  memset(shape->letters, 'Q', sizeof shape->letters);
  if (letters && strcspn(letters, "\"") == (size_t)shape->count)
    memcpy(shape->letters, letters, (size_t)shape->count);
  return at != NULL;
}

iso_status iso_tiff_apply_shape(iso_tiff_stack *stack, const iso_tiff_page *first,
                                const char *text) {
  array_shape shape;
  if (!parse(text, &shape))
    return ISO_OK;
  const iso_tiff_shape *page = &first->shape;
  const double page_samples = (double)page->width * page->height * page->depth * page->samples;
  double samples = 1;
  bool hides_slices = false;
  while (shape.count > 0 && samples < page_samples) {
    const int64_t size = shape.sizes[--shape.count];
    const char letter = shape.letters[shape.count];
    samples *= (double)size;
    hides_slices |= size > 1 && (letter == 'T' || (letter == 'Z' && page->depth == 1));
  }
  /* It was copied from another file. */
  if (samples != page_samples)
    return ISO_OK;
  if (hides_slices)
    return iso_tiff_reject(stack, "keeps its axis Z or T within each page, as if colours");

  /* Any other axis counts as slices, if there is just one that does. */
  int64_t sizes[ISO_TIFF_AXES] = {1, 1, 1};
  char order[ISO_TIFF_AXES + 1] = "";
  size_t known = 0;
  while (shape.count-- > 0) {
    const char letter = shape.letters[shape.count];
    const int axis = letter == 'T'                    ? ISO_TIFF_T
                     : letter == 'C' || letter == 'S' ? ISO_TIFF_C
                                                      : ISO_TIFF_Z;
    if (shape.sizes[shape.count] == 1)
      continue;
    if (sizes[axis] > 1 || (axis == ISO_TIFF_Z && page->depth > 1))
      return iso_tiff_reject(stack,
                             "has more than three axes, and does not name them as tifffile's "
                             "metadata={\"axes\": \"TZYX\"} would");
    sizes[axis] = shape.sizes[shape.count];
    order[known++] = ISO_TIFF_LETTERS[axis];
  }
  for (int axis = 0; axis < ISO_TIFF_AXES; ++axis)
    if (sizes[axis] == 1)
      order[known++] = ISO_TIFF_LETTERS[axis];
  return iso_tiff_arrange(stack, first, "tifffile", order, sizes);
}
