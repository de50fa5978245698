#include "simplify/charts.h"

#include <math.h>
#include <string.h>

/* A path in the list. Going anticlockwise, the spokes on its left begin at LEAVES around its start,
 * and end before ARRIVES around its end. The COUNT spokes that it crosses follow, each from its
 * left to its right. */
enum { LEAVES, ARRIVES, COUNT, CROSSED };
enum { LONGEST_PATH = 1024 };
enum { MOST_SPOKES = 32 }; /* a vertex has four cells, with at most five triangles each */

bool iso_charts_begin(iso_charts *charts, const iso_full_mesh *mesh) {
  const size_t vertices = mesh->vertices.count;
  charts->mesh = mesh;
  charts->paths.count = 0;
  charts->chart = 0;
  if (!ISO_RESERVE(charts->crossings, mesh->corners.count + vertices + 1) ||
      !ISO_RESERVE(charts->visits, vertices + 1) || !ISO_RESERVE(charts->queue, vertices + 1))
    return false;
  memset(charts->visits.items, 0, vertices * sizeof *charts->visits.items);
  return true;
}

void iso_charts_release(iso_charts *charts) {
  iso_free(charts->paths.items);
  iso_free(charts->crossings.items);
  iso_free(charts->visits.items);
  iso_free(charts->queue.items);
}

static int32_t *begin_path(iso_charts *charts) {
  if (charts->paths.count < INT32_MAX / 4 &&
      ISO_RESERVE(charts->paths, charts->paths.count + CROSSED + LONGEST_PATH))
    return charts->paths.items + charts->paths.count;
  charts->out_of_memory = true;
  return NULL;
}

static iso_path end_path(iso_charts *charts, const int32_t *path) {
  const size_t place = charts->paths.count;
  charts->paths.count += CROSSED + (size_t)path[COUNT];
  return (iso_path)(2 * place);
}

/* Turns points into four numbers at once. */
typedef struct frame {
  iso_point origin;
  iso_point columns[3];
  iso_point added;
} frame;

static inline frame frame_of(iso_point origin, iso_point a, iso_point b, iso_point c, iso_point d) {
  return (frame){
      origin, {{a[0], b[0], c[0], d[0]}, {a[1], b[1], c[1], d[1]}, {a[2], b[2], c[2], d[2]}}, {0}};
}

static inline iso_point in_frame(const frame *in, iso_point point) {
  const iso_point offset = point - in->origin;
  return in->columns[0] * offset[0] + in->columns[1] * offset[1] + in->columns[2] * offset[2];
}

enum { LEFT, ALONG, UP }; /* an edge's frame, beside ISO_ROOM */

static inline iso_point beside_edge(const frame *edge, iso_point point) {
  return in_frame(edge, point) + point * (iso_point){0, 0, 0, 1};
}

/* Whether the path is near enough where it crosses the edge between two points. */
static inline bool crosses_near(iso_point left, iso_point right, float length) {
  const iso_point scaled = right * left[LEFT] - left * right[LEFT];
  const float scale = left[LEFT] - right[LEFT];
  const float beyond = ISO_MAX(ISO_MAX(-scaled[ALONG], scaled[ALONG] - length * scale), 0);
  return scaled[UP] * scaled[UP] + beyond * beyond <= scaled[ISO_ROOM] * scaled[ISO_ROOM] &&
         scale > 1e-15F;
}

/* The spoke at the start whose triangle the path leaves through: one on the right, whose next is on
 * the left. With a bit for each spoke there is no branch to mispredict. */
static int32_t find_departure(const iso_full_mesh *mesh, const frame *edge, int32_t from) {
  const iso_spoke *spokes = mesh->spokes.all.items;
  const iso_hub hub = mesh->spokes.hubs.items[from];
  const iso_point across = {edge->columns[0][LEFT], edge->columns[1][LEFT], edge->columns[2][LEFT]};
  uint32_t left = 0;
  for (int i = 0; i < hub.count; ++i)
    left |= (uint32_t)(iso_dot(mesh->points.items[spokes[hub.first + i].to] - edge->origin,
                               across) >= 0)
            << i % MOST_SPOKES;
  uint32_t leads_left = 0;
  for (int i = 0; i < hub.count; ++i) {
    const int32_t next = spokes[hub.first + i].next;
    leads_left |= (left >> (uint32_t)(next - hub.first) % MOST_SPOKES & (next != ISO_NO_SPOKE))
                  << i % MOST_SPOKES;
  }
  leads_left &= ~left;
  return leads_left ? hub.first + __builtin_ctz(leads_left) : ISO_NO_SPOKE;
}

static iso_path walk(iso_charts *charts, int32_t from, int32_t to) {
  const iso_full_mesh *mesh = charts->mesh;
  const iso_point *points = mesh->points.items;
  const iso_spoke *spokes = mesh->spokes.all.items;
  const iso_point along = points[to] - points[from];
  const iso_point left_of = iso_cross(mesh->normals.items[from] + mesh->normals.items[to], along);
  const iso_point up = iso_cross(along, left_of);
  const float length = sqrtf(iso_dot(along, along));
  const float height = sqrtf(iso_dot(up, up));
  int32_t *path = begin_path(charts);
  if (!path || !(height > 1e-15F))
    return ISO_NO_PATH;
  const frame edge =
      frame_of(points[from], left_of, along * (1 / length), up * (1 / height), (iso_point){0});

  const int32_t departure = find_departure(mesh, &edge, from);
  if (departure == ISO_NO_SPOKE)
    return ISO_NO_PATH;
  path[LEAVES] = spokes[departure].next;
  const int32_t first_left = spokes[path[LEAVES]].to;
  if (spokes[path[LEAVES]].twin == ISO_NO_SPOKE)
    return ISO_NO_PATH;
  iso_point ends[2] = {beside_edge(&edge, points[first_left]),
                       beside_edge(&edge, points[spokes[departure].to])};
  int32_t crossed = spokes[spokes[path[LEAVES]].twin].next;
  for (int count = 0; count < LONGEST_PATH && crossed != ISO_NO_SPOKE; ++count) {
    path[CROSSED + count] = crossed;
    const int32_t ahead = spokes[crossed].next;
    if (ahead == ISO_NO_SPOKE || spokes[crossed].twin == ISO_NO_SPOKE ||
        !crosses_near(ends[0], ends[1], length))
      break;
    const int32_t apex = spokes[ahead].to;
    if (apex == from || spokes[ahead].twin == ISO_NO_SPOKE)
      break;
    const int32_t back = spokes[spokes[ahead].twin].next;
    if (apex == to) {
      path[ARRIVES] = back;
      path[COUNT] = count + 1;
      return end_path(charts, path);
    }
    const iso_point point = beside_edge(&edge, points[apex]);
    const bool is_right = point[LEFT] < 0;
    ends[is_right] = point;
    crossed = is_right ? ahead : back;
  }
  return ISO_NO_PATH;
}

iso_path iso_trace_path(iso_charts *charts, int32_t from, int32_t to) {
  const iso_full_mesh *mesh = charts->mesh;
  const int32_t direct = iso_spoke_between(&mesh->spokes, from, to);
  if (direct != ISO_NO_SPOKE)
    return ~direct;
  if (mesh->fixed.items[from] || mesh->fixed.items[to])
    return ISO_NO_PATH;
  return mesh->vertices.items[from].edge < mesh->vertices.items[to].edge
             ? walk(charts, from, to)
             : iso_reverse_path(charts, walk(charts, to, from));
}

static bool is_near_segment(iso_point point, iso_point from, iso_point to) {
  const iso_point along = to - from;
  const iso_point offset = point - from;
  const float share = iso_dot(offset, along) / iso_dot(along, along);
  const iso_point gap = offset - along * (share > 0 ? ISO_MIN(share, 1) : 0);
  return iso_dot(gap, gap) <= point[ISO_ROOM] * point[ISO_ROOM];
}

static int32_t spoke_along_border(const iso_spokes *spokes, int32_t from) {
  const iso_hub hub = spokes->hubs.items[from];
  for (int32_t i = hub.first; i < hub.first + hub.count; ++i) {
    const int32_t twin = spokes->all.items[i].twin;
    if (twin != ISO_NO_SPOKE && spokes->all.items[twin].next == ISO_NO_SPOKE &&
        spokes->all.items[twin].half_edge == ISO_NO_SPOKE)
      return i;
  }
  return ISO_NO_SPOKE;
}

/* The vertices on the way count as the chart's, so it crosses no spoke but those at its ends. */
iso_path iso_trace_border(iso_charts *charts, int32_t from, int32_t to) {
  const iso_full_mesh *mesh = charts->mesh;
  const iso_point *points = mesh->points.items;
  const int32_t first = spoke_along_border(&mesh->spokes, from);
  if (first != ISO_NO_SPOKE && mesh->spokes.all.items[first].to == to)
    return ~first;
  int32_t *path = begin_path(charts);
  if (!path || mesh->fixed.items[from])
    return ISO_NO_PATH;
  for (int32_t spoke = first; spoke != ISO_NO_SPOKE;) {
    const int32_t vertex = mesh->spokes.all.items[spoke].to;
    if (vertex == from || mesh->fixed.items[vertex])
      break;
    if (vertex == to) {
      path[LEAVES] = first;
      path[ARRIVES] = ISO_NO_SPOKE;
      path[COUNT] = 0;
      return end_path(charts, path);
    }
    if (!is_near_segment(points[vertex], points[from], points[to]))
      break;
    spoke = spoke_along_border(&mesh->spokes, vertex);
  }
  return ISO_NO_PATH;
}

/* The crossed spokes of a chart's rim, each from the inside to the outside. */
typedef struct rim {
  int32_t spokes[3 * (LONGEST_PATH + MOST_SPOKES)];
  int count;
} rim;

static inline int32_t spoke_at_end(const iso_charts *charts, iso_path path, int end) {
  const iso_spoke *spokes = charts->mesh->spokes.all.items;
  if (path < 0)
    return end == LEAVES ? spokes[~path].next : spokes[~path].twin;
  return charts->paths.items[path / 2 + (end ^ (path & 1))];
}

/* The rim passes each corner just on the inside, and so crosses the spokes between its paths. If
 * there were none at any corner, all the charts of a speck could be empty. */
static bool find_rim(const iso_charts *charts, const iso_path paths[3], rim *found) {
  const iso_spoke *spokes = charts->mesh->spokes.all.items;
  int count = 0;
  bool has_angle = false;
  for (int k = 0; k < 3; ++k) {
    const int32_t end = spoke_at_end(charts, paths[(k + 2) % 3], ARRIVES);
    int32_t spoke = spoke_at_end(charts, paths[k], LEAVES);
    if (spoke == ISO_NO_SPOKE)
      return false;
    has_angle |= spoke != end;
    for (; spoke != end; spoke = spokes[spoke].next) {
      if (spoke == ISO_NO_SPOKE || spokes[spoke].twin == ISO_NO_SPOKE)
        return false;
      found->spokes[count++] = spokes[spoke].twin;
    }
    if (paths[k] < 0)
      continue;
    const int32_t *path = charts->paths.items + paths[k] / 2;
    for (int i = 0; i < path[COUNT]; ++i)
      found->spokes[count++] = paths[k] & 1 ? spokes[path[CROSSED + i]].twin : path[CROSSED + i];
  }
  found->count = count;
  return has_angle;
}

/* Gives a point's height over the triangle, and how far inside each side it is. */
static frame frame_of_triangle(const iso_point corners[3]) {
  const iso_point sides[3] = {corners[1] - corners[0], corners[2] - corners[1],
                              corners[0] - corners[2]};
  iso_point normal = iso_cross(sides[0], sides[1]);
  normal *= 1 / sqrtf(iso_dot(normal, normal));
  const iso_point opposite = iso_cross(normal, sides[1]);
  frame triangle = frame_of(corners[0], iso_cross(normal, sides[0]), opposite,
                            iso_cross(normal, sides[2]), normal);
  triangle.added[1] = -iso_dot(opposite, sides[0]);
  return triangle;
}

static inline bool is_near_triangle(const frame *triangle, const iso_point corners[3],
                                    iso_point point) {
  const iso_point at = in_frame(triangle, point) + triangle->added;
  if (ISO_MIN(at[0], ISO_MIN(at[1], at[2])) >= 0)
    return fabsf(at[3]) <= point[ISO_ROOM];
  for (int k = 0; k < 3; ++k)
    if (at[k] < 0 && is_near_segment(point, corners[k], corners[(k + 1) % 3]))
      return true;
  return false;
}

/* Spreads inward from the rim. Paths that cross each other, or enclose nothing, let it reach the
 * outer end of one of the rim's spokes. */
static bool flood(iso_charts *charts, const iso_point corners[3], const rim *around,
                  int32_t *middle) {
  const iso_full_mesh *mesh = charts->mesh;
  const iso_spoke *spokes = mesh->spokes.all.items;
  const int8_t *crossings = charts->crossings.items;
  uint32_t *visits = charts->visits.items;
  int32_t *queue = charts->queue.items;
  const uint32_t chart = charts->chart;
  int count = 0;
  for (int i = 0; i < around->count; ++i) {
    const int32_t vertex = spokes[spokes[around->spokes[i]].twin].to;
    const bool is_new = (crossings[around->spokes[i]] > 0) & (visits[vertex] != chart);
    queue[count] = vertex;
    visits[vertex] = is_new ? chart : visits[vertex];
    count += is_new;
  }
  if (count == 0)
    return true;
  const frame triangle = frame_of_triangle(corners);
  for (int done = 0; done < count; ++done) {
    const int32_t vertex = queue[done];
    if (mesh->fixed.items[vertex] ||
        !is_near_triangle(&triangle, corners, mesh->points.items[vertex]))
      return false;
    const iso_hub hub = mesh->spokes.hubs.items[vertex];
    bool is_inside = true; /* the rim crosses each of its spokes outward once, or not at all */
    for (int32_t spoke = hub.first; spoke < hub.first + hub.count; ++spoke) {
      const int32_t other = spokes[spoke].to;
      const bool is_new = (crossings[spoke] == 0) & (visits[other] != chart);
      is_inside &= (uint8_t)crossings[spoke] <= 1;
      queue[count] = other;
      visits[other] = is_new ? chart : visits[other];
      count += is_new;
    }
    if (!is_inside)
      return false;
  }
  *middle = queue[count - 1];
  return true;
}

bool iso_chart_fits(iso_charts *charts, const int32_t corners[3], const iso_path paths[3],
                    int32_t *middle) {
  const iso_spoke *spokes = charts->mesh->spokes.all.items;
  const iso_point *points = charts->mesh->points.items;
  int8_t *crossings = charts->crossings.items;
  rim around;
  ++charts->chart;
  *middle = corners[0];
  if (!find_rim(charts, paths, &around))
    return false;
  for (int i = 0; i < around.count; ++i) {
    ++crossings[around.spokes[i]];
    --crossings[spokes[around.spokes[i]].twin];
  }
  const bool fits = flood(
      charts, (const iso_point[3]){points[corners[0]], points[corners[1]], points[corners[2]]},
      &around, middle);
  for (int i = 0; i < around.count; ++i)
    crossings[around.spokes[i]] = crossings[spokes[around.spokes[i]].twin] = 0;
  return fits;
}
