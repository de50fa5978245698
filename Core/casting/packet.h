/* What the casting kernels hand one another. A "packet" of neighbouring rays advances a brick at a
 * time. Each stage appends to a dense list for the next, so that vectors stay full as rays end.
 * A ray's time is its distance from its origin, in ray space. */
#ifndef ISO_CASTING_PACKET_H
#define ISO_CASTING_PACKET_H

#include "casting/grid.h"
#include "casting/image.h"
#include "casting/tile_cache.h"

enum {
  ISO_PACKET_BITS = 8,
  ISO_PACKET_RAYS = 1 << ISO_PACKET_BITS,
  ISO_PACKET_ROOM = ISO_PACKET_RAYS + ISO_OVERRUN,
  ISO_MOST_CANDIDATES = ISO_PACKET_RAYS * (3 * ISO_BRICK_CELLS - 2),
  ISO_MOST_CROSSINGS = ISO_MOST_CANDIDATES * ISO_CELL_MAX_TRIANGLES
};

/* What stays the same while a ray travels, by the ray's number. */
typedef struct iso_ray_sources {
  int count;
  int32_t pixel[ISO_PACKET_ROOM]; /* in the bucket */
  float start_depth[ISO_PACKET_ROOM];
  float depth_limit[ISO_PACKET_ROOM];

  /* Launching fills in the rest. Only what lies between these times counts. */
  float earliest[ISO_PACKET_ROOM];
  float latest[ISO_PACKET_ROOM];
  /* The depth at time t is d[0] + t d[1] / (1 - t d[2]). The pixel's bits follow. */
  float depths[ISO_PACKET_ROOM][4];
} iso_ray_sources;

/* The rays that are still under way. All rows have items of one size, and are packed alike. */
typedef struct iso_ray_rows {
  float origin[3][ISO_PACKET_ROOM];
  float direction[3][ISO_PACKET_ROOM]; /* of length 1, and with no zero */
  float inverse[3][ISO_PACKET_ROOM];
  float time[ISO_PACKET_ROOM]; /* at which it entered its node */
  float end[ISO_PACKET_ROOM];
  int32_t node[3][ISO_PACKET_ROOM]; /* that node's first cell */
  int32_t number[ISO_PACKET_ROOM];
} iso_ray_rows;

enum { ISO_RAY_ROWS = sizeof(iso_ray_rows) / sizeof(int32_t[ISO_PACKET_ROOM]) };

/* The same of one ray, for lanes that each need another. */
typedef struct iso_ray_record {
  float origin[4];
  float direction[4];
  int32_t node[3];
  int32_t number;
} iso_ray_record;

typedef struct iso_packet {
  union {
    _Alignas(64) iso_ray_rows rays;
    int32_t rows[ISO_RAY_ROWS][ISO_PACKET_ROOM];
  };
  iso_ray_record records[ISO_PACKET_ROOM]; /* of the rays that have candidates */
  int count;
} iso_packet;

static inline iso_node iso_brick_of_ray(const iso_ray_rows *rays, int ray) {
  return (iso_node){{rays->node[0][ray] / ISO_BRICK_CELLS, rays->node[1][ray] / ISO_BRICK_CELLS,
                     rays->node[2][ray] / ISO_BRICK_CELLS},
                    0};
}

/* Where the rays are when the search for their next bricks begins. */
typedef enum iso_ray_start { ISO_IN_ROOT, ISO_ENTERING_BRICK, ISO_LEAVING_BRICK } iso_ray_start;

/* A candidate is a crossed cell on a ray's way: from the top, its brick's slot in the tile cache,
 * its z, y and x in three bits each, and in ISO_PACKET_BITS the ray's place in the packet. */
typedef struct iso_candidates {
  int32_t items[ISO_MOST_CANDIDATES + ISO_OVERRUN];
  int count;
} iso_candidates;

static inline int32_t iso_candidate_ray(int32_t candidate) {
  return candidate & (ISO_PACKET_RAYS - 1);
}

/* A triangle is three vertices of 5 bits: the corner of the cell at which the vertex's edge starts,
 * and above that the edge's axis. A higher bit says whether it is seen from behind. */
enum { ISO_VERTEX_BITS = 5, ISO_SEEN_FROM_BEHIND = 1 << 3 * ISO_VERTEX_BITS };

/* The triangles of each case, two in a word, and then zeros. */
typedef int32_t iso_triangle_table[256][4];
const iso_triangle_table *iso_packed_triangles(void);

/* Where rays meet triangles. */
typedef struct iso_crossings {
  int32_t candidate[ISO_MOST_CROSSINGS + ISO_OVERRUN];
  int32_t triangle[ISO_MOST_CROSSINGS + ISO_OVERRUN];
  float time[ISO_MOST_CROSSINGS + ISO_OVERRUN];
  float along[2][ISO_MOST_CROSSINGS + ISO_OVERRUN];
  int count;
} iso_crossings;

/* The crossings that are to become hits, and what they become. */
typedef struct iso_new_hits {
  int32_t candidate[ISO_PACKET_ROOM];
  int32_t triangle[ISO_PACKET_ROOM];
  float time[ISO_PACKET_ROOM];
  float along[2][ISO_PACKET_ROOM];
  int count;

  iso_hit items[ISO_PACKET_ROOM];
  float weights[3][ISO_PACKET_ROOM]; /* of the triangle's corners, on their edges */
  float normals[3][3][ISO_PACKET_ROOM];
} iso_new_hits;

#endif
