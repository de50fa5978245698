/* What the host and the kernels exchange. It is both C and OpenCL C, and heads their source. */
#ifndef ISO_DEVICE_LAYOUT_H
#define ISO_DEVICE_LAYOUT_H

/* A tile is laid out as in extract/brick.h, so the case table's names of edges hold here too. */
enum {
  ISO_SENT_SIDE = 11,
  ISO_SENT_ROW = 16,
  ISO_SENT_PLANE = 12 * ISO_SENT_ROW,
  ISO_SENT_SAMPLES = ISO_SENT_SIDE * ISO_SENT_PLANE,
  ISO_GROUP_ITEMS = 64, /* work-items for a brick: each has a row of cells, and some edges */
  ISO_ITEM_EDGES = 32,
  ISO_OWNING_ITEMS = 3 * 512 / ISO_ITEM_EDGES /* the brick's own edges come first */
};

typedef struct iso_sent_tables {
  unsigned short edges[ISO_GROUP_ITEMS * ISO_ITEM_EDGES]; /* in the CPU's order; 0 past the last */
  unsigned short cases[2][256][16];                       /* plain, and mirrored */
  unsigned char triangle_counts[256];
} iso_sent_tables;

typedef struct iso_sent_brick {
  float tile[ISO_SENT_SAMPLES];
  unsigned short usable[ISO_SENT_SAMPLES / ISO_SENT_ROW];
  float positions[3][ISO_SENT_SIDE]; /* in grid coordinates */
  float steps[3][ISO_SENT_SIDE];     /* from each to the next */
  float grid_to_out[12];
  float gradient_to_normal[9];
  float gradient_scale;
  int at[3];
  int welded;
  int mirrored;
  int rectilinear;
} iso_sent_brick;

/* For each brick, and then for the batch's end. */
typedef struct iso_brick_totals {
  int first_vertex; /* the counts themselves, until they are summed */
  int first_triangle;
  int own_vertices;
  int doubtful; /* floats cannot do one of its vertices */
} iso_brick_totals;

/* The output is one buffer. It has these floats for all vertices in turn, and then the shorts: the
 * vertices' edges, the triangles' three edges, and their cells. */
enum {
  ISO_OUT_POSITIONS = 0,
  ISO_OUT_NORMALS = 3,
  ISO_OUT_GRADIENTS = 6,
  ISO_OUT_WEIGHTS = 9,
  ISO_OUT_FLOATS = 10
};

#endif
