/* What OME-XML says of the pages in one file, which may be one of a set. */
#ifndef ISO_IMPORT_TIFF_OME_XML_H
#define ISO_IMPORT_TIFF_OME_XML_H

#include "import/tiff/stack.h"

enum { ISO_OME_NAME_SIZE = 256 };

/* A TiffData element: pages that are consecutive planes. */
typedef struct iso_ome_run {
  int64_t first[ISO_TIFF_AXES];
  int64_t directory;
  int64_t count; /* -1 for all */
} iso_ome_run;

typedef struct iso_ome_image {
  char order[ISO_TIFF_AXES + 1];
  int64_t width;
  int64_t height;
  int64_t sizes[ISO_TIFF_AXES]; /* in which each sample of a pixel is a channel */
  double spacing[3];            /* in the unit of x, or 0 */
  double time_step;
  bool goes_on_elsewhere;
  bool folds_axis_into_z;
} iso_ome_image;

typedef struct iso_ome {
  char uuid[ISO_OME_NAME_SIZE];      /* of the file */
  char companion[ISO_OME_NAME_SIZE]; /* the file that has the description instead */
  size_t image_count;                /* with pages in the file */
  iso_ome_image image;               /* the first of those */
  ISO_LIST(iso_ome_run) runs;        /* its runs in the file */
} iso_ome;

/* Begin with all zeros, and parse a companion into the same one. Release the runs with iso_free. */
iso_status iso_parse_ome(iso_tiff_stack *stack, const char *text, iso_ome *ome);

#endif
