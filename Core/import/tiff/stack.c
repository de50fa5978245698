#include "import/tiff/stack.h"

#include "import/text.h"
#include "import/tiff/blocks.h"

#include <math.h>
#include <string.h>

void iso_tiff_set_axes(iso_tiff_stack *stack, const char *order, const int64_t *sizes) {
  int64_t stride = 1;
  for (int i = 0; i < ISO_TIFF_AXES; ++i) {
    const size_t axis = strcspn(ISO_TIFF_LETTERS, (char[]){order[i], 0});
    stack->sizes[axis] = sizes[axis];
    stack->strides[axis] = stride;
    stride *= sizes[axis];
  }
}

iso_status iso_tiff_arrange(iso_tiff_stack *stack, const iso_tiff_page *first, const char *writer,
                            const char *order, const int64_t *sizes) {
  const double claimed = (double)sizes[0] * (double)sizes[1] * (double)sizes[2];
  const size_t held = stack->pages.count;
  /* Programs that split or join files copy the description along. */
  if (claimed <= (double)held && claimed == (double)sizes[ISO_TIFF_Z])
    return ISO_OK;
  if (held == 1) {
    const uint64_t start = iso_tiff_block_at(first, 0).offset;
    const uint64_t bytes = iso_tiff_contiguous_bytes(first);
    if (bytes == 0 || start < stack->file.directories.items[first->directory].offset)
      return ISO_OK;
    if (claimed * (double)bytes > (double)(stack->file.bytes - start))
      return iso_tiff_cut_short(&stack->file, "the stack that it describes",
                                stack->description->error);
    stack->page_bytes = bytes;
  } else if (claimed != (double)held) {
    return ISO_REFUSE(stack->description, "has %zu pages, but %s's description says %.0f", held,
                      writer, claimed);
  }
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

static double picometres_in(const char *unit) {
  /* ImageJ escapes what is not ASCII. */
  static const struct {
    const char *names;
    double picometres;
  } UNITS[] = {{"pm", 1},
               {"\u00c5|\u212b|\\u00C5|angstrom", 1e2},
               {"nm", 1e3},
               {"\u00b5m|\u03bcm|\\u00B5m|\xb5m|um|micron|microns", 1e6},
               {"mm", 1e9},
               {"cm", 1e10},
               {"in|inch", 2.54e10},
               {"dm", 1e11},
               {"m|meter", 1e12},
               {"km", 1e15}};
  for (size_t i = 0; i < sizeof UNITS / sizeof *UNITS; ++i)
    if (iso_is_one_of(unit, UNITS[i].names))
      return UNITS[i].picometres;
  return 0;
}

double iso_tiff_in_unit(double length, const char *unit, const char *wanted) {
  const double from = picometres_in(unit);
  const double to = picometres_in(wanted);
  return from > 0 && to > 0 && from != to ? length * from / to : length;
}
