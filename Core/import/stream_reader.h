/* Reads the formats whose samples simply follow one another: raw, MetaImage, NRRD and NIfTI. */
#ifndef ISO_IMPORT_STREAM_READER_H
#define ISO_IMPORT_STREAM_READER_H

#include "import/description.h"

/* Checks that the description's files can hold its samples, and sets its reader. */
iso_status iso_open_stream_reader(iso_description *description);

#endif
