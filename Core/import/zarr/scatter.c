#include "import/zarr/scatter.h"

#include "import/half.h"
#include "import/strided.h"
#include "runtime/memory.h"

/* Where x is not a chunk's fastest axis, only this many cache lines of it are in use at a time. */
enum { TRANSPOSED_RUN = 16 };

/* One loop of a copy. Strides are in samples. */
typedef struct loop {
  int64_t count;
  int64_t from;
  int64_t to;
} loop;

static void copy_run(const char *from, char *to, size_t from_size, size_t to_size, loop run) {
  if (from_size != to_size)
    for (int64_t i = 0; i < run.count; ++i)
      ((float *)to)[i * run.to] = iso_float_of_half(((const uint16_t *)from)[i * run.from]);
  else
    iso_copy_strided(from, to, to_size,
                     (iso_strided_run){(size_t)run.count, run.from * (ptrdiff_t)to_size,
                                       run.to * (ptrdiff_t)to_size});
}

static void copy_box(const char *from, char *to, size_t from_size, size_t to_size,
                     const loop loops[ISO_ZARR_ROLES]) {
  const loop x = loops[ISO_ZARR_X];
  const loop c = loops[ISO_ZARR_C];
  const bool z_is_faster = loops[ISO_ZARR_Z].from < loops[ISO_ZARR_Y].from;
  const loop inner = loops[z_is_faster ? ISO_ZARR_Z : ISO_ZARR_Y];
  const loop outer = loops[z_is_faster ? ISO_ZARR_Y : ISO_ZARR_Z];
  const int64_t most = inner.count > 1 && inner.from < x.from ? TRANSPOSED_RUN : x.count;
  for (int64_t k = 0; k < outer.count; ++k)
    for (int64_t i = 0; i < x.count; i += most)
      for (int64_t j = 0; j < inner.count; ++j)
        for (int64_t n = 0; n < c.count; ++n)
          copy_run(from + (size_t)(k * outer.from + j * inner.from + i * x.from + n * c.from) *
                              from_size,
                   to + (size_t)(k * outer.to + j * inner.to + i * x.to + n * c.to) * to_size,
                   from_size, to_size, (loop){ISO_MIN(most, x.count - i), x.from, x.to});
}

void iso_zarr_scatter(const iso_zarr_array *array, const iso_zarr_axes *axes,
                      const int64_t place[ISO_ZARR_AXES], const void *samples,
                      const iso_zarr_slices *slices) {
  const int64_t firsts[ISO_ZARR_ROLES] = {0, 0, 0, slices->first, slices->first_step};
  const int64_t counts[ISO_ZARR_ROLES] = {
      array->shape[axes->of[ISO_ZARR_C]], array->shape[axes->of[ISO_ZARR_X]],
      array->shape[axes->of[ISO_ZARR_Y]], slices->count, slices->step_count};
  loop loops[ISO_ZARR_ROLES];
  int64_t from = 0;
  int64_t to = 0;
  int64_t stride = 1;
  for (int role = 0; role < ISO_ZARR_ROLES; stride *= counts[role++]) {
    const int axis = axes->of[role];
    const int64_t corner = place[axis] * array->chunk.size[axis];
    const int64_t begin = ISO_MAX(corner, firsts[role]);
    const int64_t end = ISO_MIN(corner + array->chunk.size[axis], firsts[role] + counts[role]);
    if (end <= begin)
      return;
    loops[role] = (loop){end - begin, samples ? array->chunk.stride[axis] : 0, stride};
    from += (begin - corner) * loops[role].from;
    to += (begin - firsts[role]) * stride;
  }
  const size_t to_size = iso_type_size(array->type.given);
  const size_t from_size = samples ? array->type.size : to_size;
  const char *source = samples ? samples : (const void *)&array->type.fill;
  const loop t = loops[ISO_ZARR_T];
  for (int64_t i = 0; i < t.count; ++i)
    copy_box(source + (size_t)(from + i * t.from) * from_size,
             slices->values + (size_t)(to + i * t.to) * to_size, from_size, to_size, loops);
}
