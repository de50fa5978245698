/* Counts a brick's own points, and turns its vertices into the mesh's point ids. */
#include "simd/kernels.h"
#include "simd/vector.h"

void ISO_KERNEL(iso_count_brick)(const iso_surface *surface, const iso_brick *brick,
                                 iso_counted_brick *counted) {
  int points = 0;
  for (int word = 0; word < ISO_OWNED_WORDS; ++word) {
    const uint16_t *rows = brick->own[word / ISO_BRICK_CELLS] +
                           (ptrdiff_t)(word % ISO_BRICK_CELLS + 1) * ISO_TILE_PLANE_ROWS + 1;
    uint8_t bytes[ISO_BRICK_CELLS];
    for (int y = 0; y < ISO_BRICK_CELLS; ++y)
      bytes[y] = (uint8_t)(rows[y] >> 1);
    memcpy(&counted->owned[word], bytes, sizeof bytes);
    counted->points_before[word] = (uint16_t)points;
    points += __builtin_popcountll(counted->owned[word]);
  }
  counted->first_point = points;
  counted->first_triangle = ISO_KERNEL(iso_count_triangles)(surface, brick);
}

ISO_INLINE int64_t neighbours_point(const iso_counted_brick *const owners[7], int32_t edge) {
  int32_t at[3];
  iso_tile_offset(iso_edge_start(edge), at);
  const iso_counted_brick *owner = owners[(at[0] >> 3) + 2 * (at[1] >> 3) + 4 * (at[2] >> 3)];
  const int word = iso_edge_axis(edge) * ISO_BRICK_CELLS + (at[2] & 7);
  const uint64_t earlier = (1ULL << ((at[0] & 7) + 8 * (at[1] & 7))) - 1;
  return owner->first_point + owner->points_before[word] +
         __builtin_popcountll(owner->owned[word] & earlier);
}

/* NOLINTBEGIN(bugprone-macro-parentheses): T is a type. */
#define DEFINE_WELD(T)                                                                             \
  static void weld_##T(const iso_brick *brick, const iso_counted_brick *counted,                   \
                       const iso_counted_brick *const owners[7], const iso_mesh *mesh) {           \
    T ids[ISO_BRICK_MAX_VERTICES];                                                                 \
    const int triangles = brick->triangle_count;                                                   \
    for (int v = 0; v < brick->own_vertex_count; ++v)                                              \
      ids[v] = (T)counted->first_point + v;                                                        \
    for (int v = brick->own_vertex_count; v < brick->vertex_count; ++v)                            \
      ids[v] = (T)neighbours_point(owners, brick->edges[v]);                                       \
    T *restrict corners = (T *)mesh->corners + 3 * counted->first_triangle;                        \
    for (int i = 0; i < 3 * triangles; ++i)                                                        \
      corners[i] = ids[brick->corners[i]];                                                         \
    if (!mesh->offsets)                                                                            \
      return;                                                                                      \
    const T first = (T)counted->first_triangle + 1;                                                \
    for (T t = first; t < first + triangles; ++t)                                                  \
      ((T *)mesh->offsets)[t] = 3 * t;                                                             \
  }
/* NOLINTEND(bugprone-macro-parentheses) */

DEFINE_WELD(int32_t)
DEFINE_WELD(int64_t)

void ISO_KERNEL(iso_weld_triangles)(const iso_brick *brick, const iso_counted_brick *counted,
                                    const iso_counted_brick *const owners[7],
                                    const iso_mesh *mesh) {
  (mesh->id_type == ISO_INT32 ? weld_int32_t : weld_int64_t)(brick, counted, owners, mesh);
}
