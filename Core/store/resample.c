/* A region of one level, on an even grid. */
#include "store/cursor.h"

int64_t iso_resampled_count(const iso_resampling *resampling, int axis) {
  const int64_t cells = resampling->last[axis] - resampling->first[axis];
  const int64_t rounded =
      (2 * cells + ((int64_t)1 << resampling->level)) >> (resampling->level + 1);
  return ISO_MAX(rounded, cells > 0) + 1;
}

int64_t iso_resampled_sample(const iso_store *store, const iso_resampling *resampling, int axis,
                             int64_t point) {
  const int64_t cells = ISO_MAX(iso_resampled_count(resampling, axis) - 1, 1);
  /* In units of 1 / cells samples. */
  const int64_t exact =
      resampling->first[axis] * cells + point * (resampling->last[axis] - resampling->first[axis]);
  const int64_t below = exact / cells >> resampling->level << resampling->level;
  const int64_t above =
      ISO_MIN(below + ((int64_t)1 << resampling->level), store->info.layout.grid.samples[axis] - 1);
  return 2 * exact <= (below + above) * cells ? below : above;
}

void iso_resample_ids(const iso_resampling *resampling, const int64_t samples[3], bool cells,
                      int64_t *ids, int64_t count) {
  for (int64_t i = 0; i < count; ++i) {
    int64_t rest = ids[i];
    int64_t stride = 1;
    ids[i] = 0;
    for (int axis = 0; axis < 3; ++axis) {
      const int64_t points = iso_resampled_count(resampling, axis);
      const int64_t size = ISO_MAX(points - cells, 1);
      /* In halves: a cell goes by its centre, and a sample is rounded. */
      const int64_t from = 2 * (rest % (samples[axis] - cells) - resampling->first[axis]) + cells;
      const int64_t span = ISO_MAX(resampling->last[axis] - resampling->first[axis], 1);
      const int64_t at = (from * (points - 1) + (cells ? 0 : span)) / (2 * span);
      ids[i] += stride * ISO_MAX(0, ISO_MIN(at, size - 1));
      stride *= size;
      rest /= samples[axis] - cells;
    }
  }
}

typedef struct resampler {
  iso_cursor *cursor;
  iso_array array;
  int level;
  const int64_t *size;
  int64_t *picks[3]; /* on the level's lattice */
  char *tuples;
} resampler;

/* The end of the points that share a meta-cell with this one. */
static int64_t end_of_share(const resampler *work, int axis, int64_t point, iso_node *meta) {
  const iso_tiling *tiling = &work->cursor->store->tiling;
  meta->at[axis] = iso_meta_along(tiling, work->level, axis, work->picks[axis][point]);
  while (point < work->size[axis] &&
         iso_meta_along(tiling, work->level, axis, work->picks[axis][point]) == meta->at[axis])
    ++point;
  return point;
}

static void copy_share(const resampler *work, int32_t component, iso_node meta,
                       const int64_t from[3], const int64_t to[3]) {
  const iso_block block = iso_meta_samples(&work->cursor->store->tiling, meta);
  const char *samples =
      iso_meta_cell_samples(work->cursor, iso_stored_of(&work->array)->first_plane + component,
                            iso_meta_id(&work->cursor->store->tiling, meta));
  const size_t width = iso_type_size(work->array.type);
  const int64_t *xs = work->picks[0];
  for (int64_t z = from[2]; z < to[2]; ++z)
    for (int64_t y = from[1]; y < to[1]; ++y)
      for (int64_t x = from[0], run = 1; x < to[0]; x += run, run = 1) {
        while (x + run < to[0] && xs[x + run] == xs[x] + run)
          ++run;
        const int64_t at[3] = {xs[x], work->picks[1][y], work->picks[2][z]};
        const int64_t tuple = x + work->size[0] * (y + work->size[1] * z);
        iso_copy_strided(
            width, (iso_strided){samples + (size_t)iso_offset_in(&block, at) * width, 1}, run,
            work->tuples + (size_t)(tuple * work->array.components + component) * width,
            work->array.components);
      }
}

/* A row of meta-cells is fetched together, and then copied. */
static void resample_row(const resampler *work, iso_node meta, int64_t from[3], int64_t to[3]) {
  const iso_tiling *tiling = &work->cursor->store->tiling;
  for (int32_t c = 0; c < work->array.components; ++c) {
    for (int64_t x = 0; x < work->size[0];) {
      x = end_of_share(work, 0, x, &meta);
      iso_request_meta_cell(work->cursor, iso_stored_of(&work->array)->first_plane + c,
                            iso_meta_id(tiling, meta));
    }
    iso_pages_fetch(work->cursor);
    for (from[0] = 0; from[0] < work->size[0]; from[0] = to[0]) {
      to[0] = end_of_share(work, 0, from[0], &meta);
      copy_share(work, c, meta, from, to);
    }
  }
}

static bool window_suits(const iso_store *store, const iso_resampling *resampling,
                         const int64_t start[3], const int64_t size[3]) {
  bool suits = resampling->level >= 0 && resampling->level < store->tiling.level_count;
  for (int axis = 0; suits && axis < 3; ++axis)
    suits = resampling->first[axis] >= 0 && resampling->first[axis] <= resampling->last[axis] &&
            resampling->last[axis] < store->info.layout.grid.samples[axis] && start[axis] >= 0 &&
            size[axis] > 0 && size[axis] <= iso_resampled_count(resampling, axis) - start[axis];
  return suits;
}

iso_status iso_cursor_resample(iso_cursor *cursor, int32_t array, const iso_resampling *resampling,
                               const int64_t start[3], const int64_t size[3], void *tuples) {
  resampler work = {cursor, iso_cursor_array(cursor, array), resampling->level, size,
                    .tuples = tuples};
  if (!tuples || work.array.components == 0 ||
      !window_suits(cursor->store, resampling, start, size))
    return ISO_BAD_ARGUMENT;
  int64_t *picks = iso_alloc((size_t)(size[0] + size[1] + size[2]), sizeof *picks);
  if (!picks)
    return ISO_OUT_OF_MEMORY;
  for (int axis = 0; axis < 3; ++axis) {
    work.picks[axis] = axis ? work.picks[axis - 1] + size[axis - 1] : picks;
    for (int64_t i = 0; i < size[axis]; ++i)
      work.picks[axis][i] =
          (iso_resampled_sample(cursor->store, resampling, axis, start[axis] + i) +
           ((int64_t)1 << work.level) - 1) >>
          work.level;
  }
  iso_node meta = {.level = work.level};
  int64_t from[3];
  int64_t to[3];
  for (from[2] = 0; from[2] < size[2] && cursor->read_error == ISO_OK; from[2] = to[2]) {
    to[2] = end_of_share(&work, 2, from[2], &meta);
    for (from[1] = 0; from[1] < size[1]; from[1] = to[1]) {
      to[1] = end_of_share(&work, 1, from[1], &meta);
      resample_row(&work, meta, from, to);
    }
  }
  iso_free(picks);
  return iso_cursor_take_error(cursor);
}
