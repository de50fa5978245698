/* The vertices of a coarse brick. Each is where the surface crosses between two of the finer
 * samples that lie between the sites of its edge. In memory, it is thus a vertex of the full
 * surface. */
#include "detail/coarse.h"

#include "extract/kernels.h"
#include "runtime/memory.h"

#define TYPED static inline __attribute__((always_inline))

/* An edge between two finer samples. */
typedef struct crossing {
  iso_site start;
  int axis;
} crossing;

/* Of several crossings, the outermost shows. From there the inside is followed towards the outside
 * end, which leads to the rim of a thin wall. */
static crossing search_between(const iso_fine *fine, iso_site in, iso_site out, int along) {
  in = iso_walk_on_side(fine, iso_first_on_side(fine, out, in, true), out, true);
  /* Any step leaves the inside. One along the edge gives a speck a vertex on each side. */
  for (int axis = 0; axis < 3; ++axis)
    along = out.at[along] == in.at[along] ? axis : along;
  in.at[along] -= out.at[along] < in.at[along];
  return (crossing){in, along};
}

/* The same on an edge whose ends have not moved, as most have not. It reads every sample, since a
 * loop that stops early is mispredicted. */
TYPED int32_t search_along(iso_type type, const iso_fine *fine, int64_t start, int axis,
                           int32_t length, bool rises) {
  const int64_t step = fine->strides[axis] * (1 - 2 * rises);
  int64_t id = start + fine->strides[axis] * length * rises;
  int32_t last_inside = 0;
  for (int32_t i = 1; i < length; ++i) {
    id += step;
    last_inside = iso_fine_value_as(type, fine, id) >= 0 ? i : last_inside;
  }
  return rises ? length - 1 - last_inside : last_inside;
}

/* Beside a missing sample, the vertex is at the other end. */
static inline float weight_between(double from, double to) {
  const double weight = from / 2 / (from / 2 - to / 2);
  return weight >= 0 && weight <= 1 ? (float)weight : isfinite(from) ? 0.0F : 1.0F;
}

/* Central, or one-sided or 0 where samples lack. */
static double slope_at(const iso_surface *surface, const iso_fine *fine, iso_site centre,
                       int axis) {
  double values[2];
  double positions[2];
  for (int side = 0; side < 2; ++side) {
    iso_site end = centre;
    end.at[axis] =
        side ? ISO_MIN(centre.at[axis] + 1, fine->last[axis]) : ISO_MAX(centre.at[axis] - 1, 0);
    if (!isfinite(iso_value_at_site(fine, end)))
      end = centre;
    values[side] = iso_value_at_site(fine, end);
    positions[side] = iso_grid_position(&surface->frame, fine->volume, axis,
                                        iso_sample_along(fine, axis, end.at[axis]));
  }
  const double slope = (values[1] / 2 - values[0] / 2) / (positions[1] - positions[0]) * 2;
  return isnan(slope) ? 0 : slope;
}

static void differentiate_carefully(const iso_surface *surface, const iso_fine *fine,
                                    crossing found, double weight, double gradient[3]) {
  iso_site end = found.start;
  ++end.at[found.axis];
  for (int axis = 0; axis < 3; ++axis)
    gradient[axis] = (1 - weight) * slope_at(surface, fine, found.start, axis) +
                     weight * slope_at(surface, fine, end, axis);
}

TYPED double rise_across(iso_type type, const iso_fine *fine, int64_t id, int64_t step) {
  return iso_fine_value_as(type, fine, id + step) - iso_fine_value_as(type, fine, id - step);
}

static inline double size_of(const double gradient[3]) {
  return fabs(gradient[0]) + fabs(gradient[1]) + fabs(gradient[2]);
}

static inline bool has_direction(const double gradient[3]) {
  return size_of(gradient) > DBL_MIN && size_of(gradient) < DBL_MAX;
}

/* With room for differences at it and at the next, short of the last cell, which may be narrow. */
static inline bool is_well_inside(const iso_fine *fine, iso_site site) {
  bool inside = true;
  for (int axis = 0; axis < 3; ++axis)
    inside &= (site.at[axis] > 0) & (site.at[axis] + 2 < fine->last[axis]);
  return inside;
}

/* False if it took care: on a rectilinear grid, at the border, or near a missing sample. */
TYPED bool differentiate(iso_type type, const iso_surface *surface, const iso_fine *fine,
                         crossing found, double weight, double gradient[3]) {
  if (!surface->frame.rectilinear && is_well_inside(fine, found.start)) {
    const int64_t id = iso_site_id(fine, found.start);
    const double scale = 1.0 / (2 << fine->level);
#pragma GCC unroll 3
    for (int axis = 0; axis < 3; ++axis) {
      const double from = rise_across(type, fine, id, fine->strides[axis]);
      const double to =
          rise_across(type, fine, id + fine->strides[found.axis], fine->strides[axis]);
      gradient[axis] = (from + weight * (to - from)) * scale;
    }
    if (size_of(gradient) < DBL_MAX)
      return true;
  }
  double careful[3];
  differentiate_carefully(surface, fine, found, weight, careful);
  memcpy(gradient, careful, sizeof careful);
  return false;
}

/* Averages the gradient with those at four samples that far away, in the plane of the surface. A
 * wider difference would instead reach through a thin wall, to its other side. */
TYPED void smooth(iso_type type, const iso_fine *fine, iso_site centre, int32_t reach,
                  double gradient[3]) {
  int steep = fabs(gradient[1]) > fabs(gradient[0]);
  steep = fabs(gradient[2]) > fabs(gradient[steep]) ? 2 : steep;
  double sum[3] = {gradient[0], gradient[1], gradient[2]};
  double weight = 1;
  for (int i = 0; i < 4; ++i) {
    const int along = (steep + 1 + i / 2) % 3;
    const int32_t step = i % 2 ? reach : -reach;
    iso_site site = centre;
    site.at[along] += step;
    site.at[steep] -= (int32_t)(gradient[along] / gradient[steep] * step + reach + 0.5) - reach;
    if (!is_well_inside(fine, site))
      continue;
    double rises[3];
    for (int axis = 0; axis < 3; ++axis)
      rises[axis] = rise_across(type, fine, iso_site_id(fine, site), fine->strides[axis]);
    if (!(rises[0] * gradient[0] + rises[1] * gradient[1] + rises[2] * gradient[2] > 0))
      continue;
    for (int axis = 0; axis < 3; ++axis)
      sum[axis] += rises[axis] / 4;
    weight += 0.5;
  }
  for (int axis = 0; axis < 3; ++axis)
    gradient[axis] = sum[axis] / weight;
}

/* With no gradient, the edge itself still says on which side the values are lower. */
static float uphill_along(const iso_fine *fine, crossing found) {
  const double *at = fine->volume->coordinates[found.axis];
  const bool falls = iso_value_at_site(fine, found.start) >= 0;
  return falls != (at && at[1] < at[0]) ? -1.0F : 1.0F;
}

TYPED void find_crossings(iso_type type, const iso_fine *fine, iso_scratch *scratch) {
  const iso_brick *brick = &scratch->brick;
  const iso_sites *sites = &scratch->sites;
  iso_loose_vertices *loose = &scratch->loose;
  for (int v = 0; v < brick->vertex_count; ++v) {
    const int along = iso_edge_axis(brick->edges[v]);
    const int32_t start = iso_edge_start(brick->edges[v]);
    const int32_t end = start + iso_tile_step(along);
    const bool rises = iso_row_bit(brick->inside, end);
    if (iso_row_bit(sites->moved, start) || iso_row_bit(sites->moved, end)) {
      const crossing found = search_between(fine, iso_site_of(sites, rises ? end : start),
                                            iso_site_of(sites, rises ? start : end), along);
      for (int axis = 0; axis < 3; ++axis)
        loose->at[axis][v] = found.start.at[axis];
      loose->axes[v] = found.axis;
      continue;
    }
    const iso_site home = iso_home_of(sites, start);
    for (int axis = 0; axis < 3; ++axis)
      loose->at[axis][v] = home.at[axis];
    loose->at[along][v] += search_along(type, fine, iso_site_id(fine, home), along,
                                        iso_edge_length(sites, brick->edges[v]), rises);
    loose->axes[v] = along;
  }
}

TYPED void measure_crossings(iso_type type, const iso_surface *surface, const iso_fine *fine,
                             iso_scratch *scratch) {
  iso_loose_vertices *loose = &scratch->loose;
  /* A difference spans two samples, which is enough where a cell has at most four. */
  const bool even = !surface->frame.rectilinear && !surface->volume->curvilinear;
  const int32_t reach = even ? (1 << (scratch->brick.level - fine->level)) / 4 : 0;
  bool plain = true;
  for (int v = 0; v < scratch->brick.vertex_count; ++v) {
    const crossing found = {{{loose->at[0][v], loose->at[1][v], loose->at[2][v]}}, loose->axes[v]};
    const int64_t id = iso_site_id(fine, found.start);
    const float weight =
        weight_between(iso_fine_value_as(type, fine, id),
                       iso_fine_value_as(type, fine, id + fine->strides[found.axis]));
    double gradient[3];
    plain &= differentiate(type, surface, fine, found, weight, gradient);
    if (reach > 1 && has_direction(gradient)) {
      iso_site nearest = found.start;
      nearest.at[found.axis] += weight > 0.5F;
      smooth(type, fine, nearest, reach, gradient);
    }
    const bool directed = has_direction(gradient);
    const double scale = 1 / size_of(gradient);
    for (int axis = 0; axis < 3; ++axis) {
      loose->fractions[axis][v] = 0;
      loose->directions[axis][v] = directed ? (float)(gradient[axis] * scale) : 0;
    }
    if (!directed)
      loose->directions[found.axis][v] = uphill_along(fine, found);
    loose->fractions[found.axis][v] = weight;
    loose->sizes[v] = directed ? iso_narrow(size_of(gradient)) : 0;
  }
  loose->near_gaps = !plain;
}

/* Other arrays are interpolated between the two finer samples. From here on, the loose vertices are
 * among the volume's samples, and no longer among sites. */
static void find_carried_points(iso_scratch *scratch) {
  const iso_fine *fine = &scratch->fine;
  const iso_volume *volume = fine->volume;
  iso_loose_vertices *loose = &scratch->loose;
  iso_piece *piece = &scratch->piece;
  const int64_t strides[3] = {1, volume->samples[0], volume->samples[0] * volume->samples[1]};
  for (int v = 0, to = piece->vertex_count; v < scratch->brick.vertex_count; ++v, ++to) {
    const int along = loose->axes[v];
    const int64_t end = iso_sample_along(fine, along, loose->at[along][v] + 1);
    for (int axis = 0; fine->level > 0 && axis < 3; ++axis)
      loose->at[axis][v] = (int32_t)iso_sample_along(fine, axis, loose->at[axis][v]);
    const int32_t length = (int32_t)end - loose->at[along][v];
    piece->carried_starts[to] =
        iso_sample_id(volume, loose->at[0][v], loose->at[1][v], loose->at[2][v]);
    piece->carried_ends[to] = piece->carried_starts[to] + length * strides[along];
    piece->carried_weights[to] = loose->fractions[along][v];
    if (length == 1)
      continue;
    const float distance = loose->fractions[along][v] * (float)length;
    const int32_t passed = ISO_MIN((int32_t)distance, length - 1);
    loose->at[along][v] += passed;
    loose->fractions[along][v] = distance - (float)passed;
  }
}

static void relate_to_edges(const iso_surface *surface, iso_scratch *scratch) {
  const iso_volume *volume = surface->volume;
  const iso_frame *frame = &surface->frame;
  const iso_loose_vertices *loose = &scratch->loose;
  iso_brick *brick = &scratch->brick;
  float *offsets = scratch->piece.offsets + 3 * (ptrdiff_t)scratch->piece.vertex_count;
  for (int v = 0; v < brick->vertex_count; ++v, offsets += 3) {
    const int along = iso_edge_axis(brick->edges[v]);
    int32_t cell[3];
    iso_tile_offset(iso_edge_start(brick->edges[v]), cell);
    for (int axis = 0; axis < 3; ++axis)
      offsets[axis] =
          (float)(loose->at[axis][v] - iso_brick_sample(volume, brick, axis, cell[axis])) +
          loose->fractions[axis][v];
    const int64_t start = iso_brick_sample(volume, brick, along, cell[along]);
    const int64_t end = iso_brick_sample(volume, brick, along, cell[along] + 1);
    float weight = offsets[along] / (float)(end - start);
    if (frame->rectilinear) {
      const double from = iso_grid_position(frame, volume, along, start);
      weight = (float)((iso_grid_position_past(frame, volume, along, loose->at[along][v],
                                               loose->fractions[along][v]) -
                        from) /
                       (iso_grid_position(frame, volume, along, end) - from));
    }
    brick->weights[v] = ISO_MAX(0, ISO_MIN(weight, 1));
  }
}

TYPED void find_vertices(iso_type type, const iso_surface *surface, iso_scratch *scratch) {
  /* A copy that no store can alias stays in registers. */
  const iso_fine fine = scratch->fine;
  find_crossings(type, &fine, scratch);
  measure_crossings(type, surface, &fine, scratch);
}

void iso_place_on_true_surface(const iso_surface *surface, iso_scratch *scratch,
                               const iso_vertex_out *out) {
  switch (scratch->fine.type) {
#define FIND(name)                                                                                 \
  case name:                                                                                       \
    find_vertices(name, surface, scratch);                                                         \
    break;
    ISO_EACH_DIRECT_TYPE(FIND)
  default:
    find_vertices(ISO_INDIRECT, surface, scratch);
  }
  find_carried_points(scratch);
  relate_to_edges(surface, scratch);
  iso_extract_kernels()->place_loose(surface, &scratch->loose, scratch->brick.vertex_count, out);
}
