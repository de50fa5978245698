/* Classifies a batch of bricks, sums their counts, and writes their vertices and triangles. A
 * work-group takes a brick. The arithmetic is that of extract/vertex_kernel.c, so a vertex depends
 * only on the samples around its edge. layout.h comes before this. */
#pragma OPENCL FP_CONTRACT OFF

#define GROUP __attribute__((reqd_work_group_size(ISO_GROUP_ITEMS, 1, 1)))
typedef __global const iso_sent_brick *brick_in;
typedef __global const iso_sent_tables *tables_in;

int step_along(int axis) {
  return axis == 0 ? 1 : axis == 1 ? ISO_SENT_ROW : ISO_SENT_PLANE;
}

int coordinate(int place, int axis) {
  return axis == 0   ? place % ISO_SENT_ROW
         : axis == 1 ? place % ISO_SENT_PLANE / ISO_SENT_ROW
                     : place / ISO_SENT_PLANE;
}

/* By its sign bit, since a value just below the isovalue may have been rounded to -0. */
int is_inside(brick_in brick, int place) {
  return as_int(brick->tile[place]) >= 0;
}

bool is_usable(brick_in brick, int cell) {
  return brick->usable[cell / ISO_SENT_ROW] >> cell % ISO_SENT_ROW & 1;
}

bool is_own(int cell) {
  bool own = true;
  for (int axis = 0; axis < 3; ++axis)
    own &= coordinate(cell, axis) >= 1 && coordinate(cell, axis) <= 8;
  return own;
}

/* In a welded mesh, a brick also has those of its own edges that only its neighbours' cells use. */
bool is_crossed(brick_in brick, int edge) {
  const int start = edge >> 2;
  const int axis = edge & 3;
  if (edge == 0 || is_inside(brick, start) == is_inside(brick, start + step_along(axis)))
    return false;
  bool used = false;
  for (int i = 0; i < 4; ++i) {
    const int cell = start - i % 2 * step_along((axis + 1) % 3) - i / 2 * step_along((axis + 2) % 3);
    used |= is_usable(brick, cell) && (is_own(cell) || (brick->welded && is_own(start)));
  }
  return used;
}

int first_cell_of(int item) {
  return (item / 8 + 1) * ISO_SENT_PLANE + (item % 8 + 1) * ISO_SENT_ROW + 1;
}

int case_of(brick_in brick, int cell) {
  int inside = 0;
  for (int i = 0; i < 8; ++i)
    inside |= is_inside(brick, cell + i % 2 + i / 2 % 2 * ISO_SENT_ROW + i / 4 * ISO_SENT_PLANE) << i;
  return is_usable(brick, cell) ? inside : 0;
}

/* The sum of the counts of the work-items before this one. */
int2 sum_before(int2 count, __local int2 *sums) {
  const int item = get_local_id(0);
  int2 sum = count;
  for (int reach = 1; reach < ISO_GROUP_ITEMS; reach *= 2) {
    sums[item] = sum;
    barrier(CLK_LOCAL_MEM_FENCE);
    sum += item >= reach ? sums[item - reach] : (int2)(0);
    barrier(CLK_LOCAL_MEM_FENCE);
  }
  return sum - count;
}

/* Leaves for each work-item where its vertices and triangles begin, and its crossed edges. */
__kernel GROUP void classify(tables_in tables, brick_in bricks, __global int4 *items,
                             __global iso_brick_totals *totals) {
  __local int2 sums[ISO_GROUP_ITEMS];
  const int item = get_local_id(0);
  brick_in brick = bricks + get_group_id(0);
  uint crossed = 0;
  for (int i = 0; i < ISO_ITEM_EDGES; ++i)
    crossed |= (uint)is_crossed(brick, tables->edges[item * ISO_ITEM_EDGES + i]) << i;
  int2 count = (int2)(popcount(crossed), 0);
  for (int x = 0; x < 8; ++x)
    count.y += tables->triangle_counts[case_of(brick, first_cell_of(item) + x)];
  const int2 before = sum_before(count, sums);
  items[get_global_id(0)] = (int4)(before, as_int(crossed), 0);
  __global iso_brick_totals *total = totals + get_group_id(0);
  if (item == ISO_OWNING_ITEMS)
    total->own_vertices = before.x;
  if (item == ISO_GROUP_ITEMS - 1) {
    total->first_vertex = before.x + count.x;
    total->first_triangle = before.y + count.y;
    total->doubtful = 0;
  }
}

/* One work-group turns all the bricks' counts into their starts. */
__kernel GROUP void scan(__global iso_brick_totals *totals, int bricks) {
  __local int2 sums[ISO_GROUP_ITEMS];
  const int share = bricks / ISO_GROUP_ITEMS + 1;
  const int first = (int)get_local_id(0) * share;
  int2 count = 0;
  for (int i = first; i < min(first + share, bricks); ++i)
    count += (int2)(totals[i].first_vertex, totals[i].first_triangle);
  int2 start = sum_before(count, sums);
  for (int i = first; i < min(first + share, bricks + 1); ++i) {
    const int2 own = (int2)(totals[i].first_vertex, totals[i].first_triangle);
    totals[i].first_vertex = start.x;
    totals[i].first_triangle = start.y;
    start += i < bricks ? own : (int2)(0);
  }
}

/* Central where both neighbours exist, else one-sided. */
float derivative(brick_in brick, int place, int axis) {
  const int step = step_along(axis);
  const int at = coordinate(place, axis);
  const bool before = isfinite(brick->tile[place - step]);
  const bool after = isfinite(brick->tile[place + step]);
  const float span = (before ? brick->steps[axis][at - 1] : 0) + (after ? brick->steps[axis][at] : 0);
  const float rise = brick->tile[place + (after ? step : 0)] - brick->tile[place - (before ? step : 0)];
  return before || after ? rise / span : 0;
}

float3 transformed(__global const float *matrix, int row, const float v[3]) {
  float to[3];
  for (int i = 0; i < 3; ++i)
    to[i] = matrix[row * i] * v[0] + matrix[row * i + 1] * v[1] + matrix[row * i + 2] * v[2];
  return (float3)(to[0], to[1], to[2]);
}

bool is_ordinary(float size) {
  return size > 1e-30f && size < 1e30f;
}

/* False if floats cannot do it. */
bool write_vertex(brick_in brick, int edge, int vertex, int vertices, __global float *out) {
  const int start = edge >> 2;
  const int along = edge & 3;
  const int end = start + step_along(along);
  const float span = brick->tile[start] - brick->tile[end];
  const float weight = brick->tile[start] / span;
  float grid[3];
  float gradient[3];
  float size = 0;
  for (int axis = 0; axis < 3; ++axis) {
    __global const float *ends = brick->positions[axis] + coordinate(start, axis);
    grid[axis] = axis != along         ? ends[0]
                 : brick->rectilinear ? (1 - weight) * ends[0] + weight * ends[1]
                                      : ends[0] + weight;
    const float at_start = derivative(brick, start, axis);
    gradient[axis] = at_start + weight * (derivative(brick, end, axis) - at_start);
    size += fabs(gradient[axis]);
  }
  /* With no gradient, the edge itself still says on which side the values are lower. */
  const float uphill = (span < 0) == (brick->steps[along][coordinate(start, along)] > 0) ? 1 : -1;
  for (int axis = 0; axis < 3; ++axis)
    gradient[axis] = size > 0 ? gradient[axis] * (1 / size) : axis == along ? uphill : 0;
  __global const float *to_out = brick->grid_to_out;
  const float3 direction = transformed(brick->gradient_to_normal, 3, gradient);
  const float3 squares = direction * direction;
  vstore3(transformed(to_out, 4, grid) + (float3)(to_out[3], to_out[7], to_out[11]), vertex,
          out + (size_t)ISO_OUT_POSITIONS * vertices);
  vstore3(direction * (-1 / sqrt(fmax(squares.x + squares.y + squares.z, FLT_MIN))), vertex,
          out + (size_t)ISO_OUT_NORMALS * vertices);
  vstore3(direction * fmin(size * brick->gradient_scale, FLT_MAX), vertex,
          out + (size_t)ISO_OUT_GRADIENTS * vertices);
  out[(size_t)ISO_OUT_WEIGHTS * vertices + vertex] = weight;
  return is_ordinary(fabs(span)) && (size == 0 || is_ordinary(size));
}

__kernel GROUP void generate(tables_in tables, brick_in bricks, __global const int4 *items,
                             __global iso_brick_totals *totals, __global float *out) {
  const int item = get_local_id(0);
  brick_in brick = bricks + get_group_id(0);
  __global iso_brick_totals *total = totals + get_group_id(0);
  const int vertices = totals[get_num_groups(0)].first_vertex;
  const size_t triangles = totals[get_num_groups(0)].first_triangle;
  __global ushort *edges = (__global ushort *)(out + (size_t)ISO_OUT_FLOATS * vertices);
  __global ushort *corners = edges + vertices;
  __global ushort *cells = corners + 3 * triangles;
  const int4 own = items[get_global_id(0)];

  int vertex = total->first_vertex + own.x;
  for (uint crossed = as_uint(own.z); crossed; crossed &= crossed - 1, ++vertex) {
    edges[vertex] = tables->edges[item * ISO_ITEM_EDGES + popcount(~crossed & (crossed - 1))];
    if (!write_vertex(brick, edges[vertex], vertex, vertices, out))
      total->doubtful = 1;
  }
  size_t triangle = total->first_triangle + own.y;
  for (int cell = first_cell_of(item); cell < first_cell_of(item) + 8; ++cell) {
    const int inside = case_of(brick, cell);
    for (int t = 0; t < tables->triangle_counts[inside]; ++t, ++triangle) {
      for (int k = 0; k < 3; ++k)
        corners[3 * triangle + k] = tables->cases[brick->mirrored][inside][3 * t + k] + 4 * cell;
      cells[triangle] = cell;
    }
  }
}
