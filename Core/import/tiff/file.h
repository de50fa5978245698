/* A TIFF file, and its chain of directories. libtiff would take a chain that is cut short for a
 * shorter one, and walks it from the start to find a directory. */
#ifndef ISO_IMPORT_TIFF_FILE_H
#define ISO_IMPORT_TIFF_FILE_H

#include "import/description.h"
#include "platform/file.h"

/* What all the pages of a volume share. The width and height are those of the upright picture. */
typedef struct iso_tiff_shape {
  uint32_t width;
  uint32_t height;
  uint32_t depth;
  uint16_t samples; /* of a pixel */
  uint16_t bits;
  uint16_t format; /* one of libtiff's SAMPLEFORMAT_ values */
} iso_tiff_shape;

typedef struct iso_tiff_directory {
  uint64_t offset;
  uint64_t listed_blocks; /* strips or tiles. libtiff pads a list that is too short. */
  bool is_page;           /* not a thumbnail, a reduced image or a mask */
  iso_tiff_shape shape;   /* of a page */
} iso_tiff_directory;

typedef struct iso_tiff_file {
  const char *path;
  iso_file handle;
  uint64_t bytes;
  bool big_endian;
  bool is_big; /* BigTIFF */
  ISO_LIST(iso_tiff_directory) directories;
  uint64_t largest_block; /* decoded, of the pages checked so far */
} iso_tiff_file;

/* Lists the directories, but looks for no pages. Close the file even if this fails. */
iso_status iso_tiff_open(iso_tiff_file *file, const char *path, iso_error *error);
void iso_tiff_close(iso_tiff_file *file);

/* All of those bytes, or a failure. */
iso_status iso_tiff_read(const iso_tiff_file *file, uint64_t offset, uint64_t size, void *bytes,
                         iso_error *error);
bool iso_tiff_holds(const iso_tiff_file *file, uint64_t offset, uint64_t size);

/* Refuses the file as one that ends within that part, such as "a directory". */
iso_status iso_tiff_cut_short(const iso_tiff_file *file, const char *part, iso_error *error);

bool iso_tiff_are_alike(const iso_tiff_shape *a, const iso_tiff_shape *b);

#endif
