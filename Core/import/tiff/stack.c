#include "import/tiff/stack.h"

#include "import/tiff/blocks.h"
#include "import/tiff/samples.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

iso_status iso_tiff_reject(iso_tiff_stack *stack, const char *format, ...) {
  char cause[sizeof stack->warning - 64];
  va_list words;
  va_start(words, format);
  /* NOLINTNEXTLINE(clang-analyzer-valist.Uninitialized): it misses the line above. */
  (void)vsnprintf(cause, sizeof cause, format, words);
  va_end(words);
  (void)snprintf(stack->warning, sizeof stack->warning, "%s, so %s", cause,
                 stack->pages.count > 1 ? "its pages are taken as slices, in the file's order"
                                        : "its one page is taken as a slice");
  iso_make_printable(stack->warning);
  return ISO_BAD_INPUT;
}

void iso_tiff_set_axes(iso_tiff_stack *stack, const char *order, const int64_t *sizes) {
  int64_t stride = 1;
  for (int i = 0; i < ISO_TIFF_AXES; ++i) {
    const size_t axis = strcspn(ISO_TIFF_LETTERS, (char[]){order[i], 0});
    stack->sizes[axis] = sizes[axis];
    stack->strides[axis] = stride;
    stride *= sizes[axis];
  }
}

void iso_tiff_stack_planes(iso_tiff_stack *stack) {
  const int64_t *sizes = stack->sizes;
  iso_tiff_set_axes(stack, ISO_TIFF_LETTERS, (int64_t[]){sizes[0] * sizes[1] * sizes[2], 1, 1});
}

void iso_tiff_set_info(const iso_tiff_stack *stack) {
  const iso_tiff_shape *shape = &stack->file.directories.items[stack->pages.items[0]].shape;
  iso_import_info *info = &stack->description->info;
  info->grid.samples[0] = shape->width;
  info->grid.samples[1] = shape->height;
  info->grid.samples[2] = stack->sizes[ISO_TIFF_Z] * shape->depth;
  info->array.name = "Tiff Scalars";
  info->array.type = iso_tiff_type_of(shape);
  info->array.components = (int32_t)ISO_MIN(stack->sizes[ISO_TIFF_C] * shape->samples, INT32_MAX);
  info->step_count = stack->sizes[ISO_TIFF_T];
}

iso_status iso_tiff_arrange(iso_tiff_stack *stack, const iso_tiff_page *first, const char *writer,
                            const char *order, const int64_t *sizes) {
  const double claimed = (double)sizes[0] * (double)sizes[1] * (double)sizes[2];
  const size_t held = stack->pages.count;
  /* A file that is written page by page has only the first one's description. */
  if (claimed == 1)
    return ISO_OK;
  if (held == 1) {
    const uint64_t start = iso_tiff_block_at(first, 0).offset;
    const uint64_t bytes = iso_tiff_contiguous_bytes(first);
    /* Programs that split a stack copy its description along. */
    if (bytes == 0 || start < stack->file.directories.items[first->directory].offset)
      return ISO_OK;
    const uint64_t room = (stack->file.bytes - start) / bytes;
    if (room > 1 && claimed > (double)room)
      return iso_tiff_cut_short(&stack->file, "the stack that it describes",
                                stack->description->error);
    stack->page_bytes = room > 1 ? bytes : 0;
  }
  if (claimed != (double)held && !stack->page_bytes)
    return iso_tiff_reject(stack, "has %zu page%s, but %s's description says %.0f", held,
                           held > 1 ? "s" : "", writer, claimed);
  iso_tiff_set_axes(stack, order, sizes);
  return ISO_OK;
}

double iso_tiff_pixel_size(const iso_tiff_page *page, double size[2]) {
  float resolution[2] = {1, 1};
  uint16_t unit = RESUNIT_NONE;
  (void)TIFFGetField(page->tiff, TIFFTAG_XRESOLUTION, &resolution[0]);
  (void)TIFFGetField(page->tiff, TIFFTAG_YRESOLUTION, &resolution[1]);
  (void)TIFFGetField(page->tiff, TIFFTAG_RESOLUTIONUNIT, &unit);
  const bool is_usable =
      resolution[0] > 0 && resolution[1] > 0 && isfinite(resolution[0]) && isfinite(resolution[1]);
  const bool is_turned = page->orientation >= ORIENTATION_LEFTTOP;
  for (int axis = 0; axis < 2; ++axis)
    size[axis] = is_usable ? 1.0 / resolution[axis != is_turned] : 1;
  return !is_usable ? 0 : unit == RESUNIT_INCH ? 25.4 : unit == RESUNIT_CENTIMETER ? 10 : 0;
}
