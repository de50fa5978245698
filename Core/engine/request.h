/* What the engine is asked to show. A request is a plain value, and comparing two of them says
 * which of the engine's results are outdated. */
#ifndef ISO_ENGINE_REQUEST_H
#define ISO_ENGINE_REQUEST_H

#include "detail/scope.h"
#include "isosight/occlusion.h"
#include "isosight/pixels.h"
#include "isosight/rays.h"

/* It borrows its parts and isovalues from the engine. */
typedef struct iso_request {
  const iso_part *parts;
  size_t part_count;
  double shift[3]; /* of the scene that these parts make */
  const double *isovalues;
  size_t isovalue_count;
  iso_camera camera; /* of no width until one is given */
  iso_detail detail;
  iso_plane planes[ISO_MAX_PLANES];
  size_t plane_count;
  iso_casting casting;

  /* These change how the picture is found, and not the picture. */
  iso_method method;
  iso_occlusion occlusion; /* all zeros for Core's own */
  iso_device *device;      /* or NULL */
  iso_propagation propagation;
  iso_reading reading;
  size_t memory_limit;
  int64_t bricks_without_preview;
  bool skips_levels;
  double patience;
} iso_request;

iso_request iso_default_request(void);

typedef struct iso_changes {
  bool view;      /* other patches may be visible */
  bool clipping;  /* the patches that a plane cuts are outdated */
  bool merging;   /* all patches are, because cells merge differently */
  bool isovalues; /* all patches are, but the new ones may slide from them */
} iso_changes;

/* For two requests with the same parts. */
iso_changes iso_request_compare(const iso_request *before, const iso_request *after);

iso_status iso_parts_check(const iso_part *parts, size_t count);

/* The format of the scene that checked parts make. */
iso_scene_format iso_format_of_parts(const iso_part *parts, size_t count);

/* The clipping planes, relative to the shift. */
iso_planes iso_request_planes(const iso_request *request);

/* The highest level of any part's root. */
int iso_request_top_level(const iso_request *request);
bool iso_request_has_paged_parts(const iso_request *request);
bool iso_request_has_curvilinear_parts(const iso_request *request);
bool iso_request_has_shared_faces(const iso_request *request);

#endif
