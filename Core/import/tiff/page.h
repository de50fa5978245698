/* One directory, opened by libtiff. Each has a handle of its own, so threads share only the file.
 */
#ifndef ISO_IMPORT_TIFF_PAGE_H
#define ISO_IMPORT_TIFF_PAGE_H

#include "import/tiff/file.h"

#include <setjmp.h>
#include <tiffio.h>

/* All zeros is a closed page. An open one must not move. */
typedef struct iso_tiff_page {
  TIFF *tiff;
  const iso_tiff_file *file;
  size_t directory;
  iso_error *error;

  uint32_t subfile_type;
  iso_tiff_shape shape;
  uint16_t orientation;
  uint16_t compression;
  bool is_planar;
  bool is_subsampled;     /* YCbCr that only libtiff's RGBA interface puts together */
  uint32_t size[3];       /* as stored, whatever the orientation */
  uint32_t block_size[3]; /* of a strip or a tile */
  uint32_t blocks[3];     /* along each axis, in one plane */
  uint64_t row_bytes;     /* of a decoded block */

  uint64_t position; /* of libtiff in the file */
  jmp_buf *way_out;  /* while it reads the directory */
  bool is_decoding;
  char complaint[256]; /* libtiff's first */
  int cause;           /* errno, if the fault is the system's */
} iso_tiff_page;

/* Closes whatever the page had open. The error is borrowed. Close the page even if this fails. */
iso_status iso_tiff_open_page(iso_tiff_page *page, const iso_tiff_file *file, size_t directory,
                              iso_error *error);
void iso_tiff_close_page(iso_tiff_page *page);

/* Fails if the last call of libtiff did, or if libtiff has complained. */
iso_status iso_tiff_outcome(const iso_tiff_page *page, bool succeeded);

/* A text tag's value, or "". It lasts while the page is open. */
const char *iso_tiff_text(const iso_tiff_page *page, uint32_t tag);

#endif
