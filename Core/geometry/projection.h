/* Where boxes fall in the picture.
 *
 * Window coordinates have the sample of pixel (x, y) at exactly (x, y), and OpenGL's depth, from 0
 * at the near plane to 1 at the far one. */
#ifndef ISO_GEOMETRY_PROJECTION_H
#define ISO_GEOMETRY_PROJECTION_H

#include "isosight/camera.h"

/* Depths closer than this may be ordered either way by a 24-bit depth buffer. */
#define ISO_DEPTH_TOLERANCE 0x1p-21F

/* Snapping moves a vertex by up to 1/512 pixel, and float arithmetic a little more. */
#define ISO_PIXEL_MARGIN (1.0 / 64)

typedef struct iso_projection {
  double to_window[16]; /* homogeneous */
  double from_window[16];
  double frustum[6][4]; /* planes, positive inside; the near one is last */
  int32_t size[2];
} iso_projection;

/* For points that to_out and then shift take to the world. False if that is degenerate. */
bool iso_projection_of(const iso_camera *camera, const double to_out[16], const double shift[3],
                       iso_projection *projection);

/* For the patches of a scene with that shift. False also for a picture of no size, or too large. */
bool iso_patch_projection_of(const iso_camera *camera, const double shift[3],
                             iso_projection *projection);

typedef struct iso_box {
  double low[3];
  double high[3];
} iso_box;

/* Makes room for the rounding of float positions, ours and the graphics card's. */
void iso_box_widen(iso_box *box);

/* Undoes that, and as much again. False if nothing is left. */
bool iso_box_narrow(iso_box *box);

/* The least and the greatest of a x + b y + c z + d over the box. */
void iso_box_distances(const iso_box *box, const double plane[4], double range[2]);

typedef enum iso_placement {
  ISO_OUT_OF_VIEW,
  ISO_ON_NEAR_PLANE,
  ISO_ON_BORDER,
  ISO_IN_VIEW
} iso_placement;

iso_placement iso_box_placement(const iso_projection *projection, const iso_box *box);

/* Pixels, with both ends included. */
typedef struct iso_rect {
  int32_t low[2];
  int32_t high[2];
} iso_rect;

static inline bool iso_rect_is_empty(iso_rect rect) {
  return rect.low[0] > rect.high[0] || rect.low[1] > rect.high[1];
}

#define ISO_NO_PIXELS ((iso_rect){{INT32_MAX, INT32_MAX}, {-1, -1}})

iso_rect iso_rect_union(iso_rect a, iso_rect b);

/* Bounds of a box's image. */
typedef struct iso_footprint {
  iso_rect rect;
  float nearest;
  float farthest;
} iso_footprint;

iso_footprint iso_box_footprint(const iso_projection *projection, const iso_box *box);

/* Whether the footprint is the whole picture only because the box reaches before the near plane. */
static inline bool iso_is_unbounded(iso_footprint footprint) {
  return footprint.nearest == 0 && footprint.farthest == 1;
}

/* How far along each axis the snapping of vertices can seem to move a point in the box. */
void iso_box_blur(const iso_projection *projection, const iso_box *box, double blur[3]);

/* x, y and depth. False for a point before the near plane. */
bool iso_project_point(const iso_projection *projection, const double point[3], double window[3]);

void iso_unproject_point(const iso_projection *projection, const double window[3], double point[3]);

/* A box's faces as depths over the picture: depth = p[0] + p[1] dx + p[2] dy, in pixels from the
 * footprint's low corner. A pixel's ray is in the box behind every entry and before every exit. */
typedef struct iso_box_view {
  iso_footprint footprint;
  float entries[6][3];
  float exits[6][3];
  int entry_count;
  int exit_count;
} iso_box_view;

void iso_box_view_of(const iso_projection *projection, const iso_box *box, iso_footprint footprint,
                     iso_box_view *view);

/* The same, for the rays that are surely in the box. False if it cannot tell for any. */
bool iso_box_core_view_of(const iso_projection *projection, const iso_box *box,
                          iso_footprint footprint, iso_box_view *view);

#endif
