/* Writes an isosurface as a file for other programs. */
#ifndef ISOSIGHT_EXPORT_H
#define ISOSIGHT_EXPORT_H

#include "isosight/detail.h"
#include "isosight/series.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef struct iso_export_request {
  const iso_series *series;
  iso_field_choice field;
  const double *isovalues;
  int32_t isovalue_count;
  iso_detail detail;
  const char *path; /* its ending names the format */
} iso_export_request;

typedef struct iso_exported {
  int64_t point_count;
  int64_t triangle_count;
  bool blurred; /* the format has only floats, and the volume is too far from the origin for them */
} iso_exported;

/* The endings, as a list for users. */
const char *iso_export_endings(void);
bool iso_can_export_to(const char *path);

/* The file appears only once it is whole, so a failure leaves an earlier one as it was. An
 * isovalue with no surface is ISO_BAD_INPUT. progress and error may be NULL. */
iso_status iso_export(const iso_export_request *request, const iso_progress *progress,
                      iso_error *error, iso_exported *exported);

#ifdef __cplusplus
}
#endif
#endif
