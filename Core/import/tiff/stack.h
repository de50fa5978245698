/* Which page is which slice, channel and time step, and the descriptions that say so. */
#ifndef ISO_IMPORT_TIFF_STACK_H
#define ISO_IMPORT_TIFF_STACK_H

#include "import/tiff/page.h"

enum { ISO_TIFF_Z, ISO_TIFF_C, ISO_TIFF_T, ISO_TIFF_AXES };

/* The letter of each axis. */
#define ISO_TIFF_LETTERS "ZCT"

typedef struct iso_tiff_stack {
  iso_description *description;
  iso_tiff_file file;
  ISO_LIST(size_t) pages;         /* as numbers of directories */
  int64_t sizes[ISO_TIFF_AXES];   /* in pages */
  int64_t strides[ISO_TIFF_AXES]; /* likewise */
  uint64_t page_bytes;            /* not 0 if all pages follow the first, and share its directory */
  uint32_t tile_depth;            /* of the first page */
  bool is_slice_of_set;           /* whose other slices are in other files */
  char warning[512];              /* why a description was rejected, or empty */
} iso_tiff_stack;

/* Gives up a description that cannot arrange the pages, which are then taken as slices. The words
 * say why, and follow the file's name. Returns ISO_BAD_INPUT. */
iso_status iso_tiff_reject(iso_tiff_stack *stack, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

/* Makes slices of all planes, in their present order. */
void iso_tiff_stack_planes(iso_tiff_stack *stack);

/* The size and type of the volume, from the pages as they are arranged. */
void iso_tiff_set_info(const iso_tiff_stack *stack);

/* The order has the letters of the three axes, fastest first. */
void iso_tiff_set_axes(iso_tiff_stack *stack, const char *order, const int64_t *sizes);

/* The same, but first compares the sizes, which are at most 2^31 each, with the pages that there
 * are. The writer is named in a rejection, as in "ImageJ". */
iso_status iso_tiff_arrange(iso_tiff_stack *stack, const iso_tiff_page *first, const char *writer,
                            const char *order, const int64_t *sizes);

/* The size of a pixel along x and y, from the resolution tags, in their own unit. Returns the
 * millimetres in that unit, or 0 if they have none. */
double iso_tiff_pixel_size(const iso_tiff_page *page, double size[2]);

/* Each does nothing unless the text is its kind of description. They are given a stack of slices,
 * with the spacing of the resolution tags. */
iso_status iso_tiff_apply_imagej(iso_tiff_stack *stack, const iso_tiff_page *first,
                                 const char *text);
iso_status iso_tiff_apply_shape(iso_tiff_stack *stack, const iso_tiff_page *first,
                                const char *text);

bool iso_tiff_is_ome(const char *text);
iso_status iso_tiff_apply_ome(iso_tiff_stack *stack, const char *text);

/* Sets the description's reader, and returns its stack to be filled in, or NULL. */
iso_tiff_stack *iso_tiff_make_reader(iso_description *description);

#endif
