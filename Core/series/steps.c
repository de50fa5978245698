#include "series/steps.h"

#include "isosight/memory_policy.h"
#include "runtime/memory.h"

#include <math.h>
#include <stdio.h>

enum {
  SAMPLES_PER_INDEX_BYTE = 28, /* with ranges of doubles */
  LEAST_CACHE = 4 << 20,
  MOST_CACHE = 256 << 20
};

struct iso_shared_index {
  iso_shared_index *next;
  iso_field_choice field;
  int users;
  iso_index *index;
};

struct iso_open_step {
  iso_open_step *next;
  int32_t number;
  int users;
  iso_cursor *cursor;
  const void **samples; /* for each array */
  void *owner;
  bool is_read;
  iso_shared_index *indices;
};

iso_series iso_series_of_store(const iso_store *store) {
  const iso_store_info *info = iso_store_get_info(store);
  return (iso_series){info->layout, info->step_count, info->times, .store = store};
}

int32_t iso_shown_array_count(const iso_store_layout *layout) {
  int32_t count = layout->array_count;
  while (count > 0 && layout->arrays[count - 1].flag_mask)
    --count;
  return count;
}

double iso_open_step_bytes(const iso_series *series, size_t memory_limit) {
  if (series->store)
    return fmin(fmax((double)iso_share_memory(memory_limit, true, 1).samples, LEAST_CACHE),
                MOST_CACHE);
  const iso_store_layout *layout = &series->layout;
  const int64_t *size = layout->grid.samples;
  double per_sample = 1.0 / SAMPLES_PER_INDEX_BYTE;
  for (int32_t i = 0; i < layout->array_count; ++i)
    per_sample += (double)iso_type_size(layout->arrays[i].type) * layout->arrays[i].components;
  return per_sample * (double)size[0] * (double)size[1] * (double)size[2];
}

size_t iso_steps_count_with(const iso_open_steps *steps, int32_t step) {
  size_t count = 1;
  for (const iso_open_step *open = steps->first; open; open = open->next)
    count += open->users > 0 && open->number != step;
  return count;
}

static void drop_unused_indices(iso_open_step *step) {
  for (iso_shared_index **link = &step->indices; *link;) {
    iso_shared_index *shared = *link;
    if (shared->users > 0) {
      link = &shared->next;
      continue;
    }
    *link = shared->next;
    iso_index_destroy(shared->index);
    iso_free(shared);
  }
}

static void close_step(const iso_open_steps *steps, iso_open_step *step) {
  drop_unused_indices(step);
  iso_cursor_destroy(step->cursor);
  if (step->is_read)
    steps->series->reader.release(step->owner);
  iso_free((void *)step->samples);
  iso_free(step);
}

bool iso_steps_close_unused(iso_open_steps *steps, bool spare_last) {
  bool closed = false;
  for (iso_open_step **link = &steps->first; *link;) {
    iso_open_step *step = *link;
    if (step->users > 0 || (spare_last && step->is_read && step == steps->first && !step->next)) {
      link = &step->next;
      continue;
    }
    *link = step->next;
    close_step(steps, step);
    closed = true;
  }
  return closed;
}

static iso_status read_step(iso_open_steps *steps, iso_open_step *step) {
  const iso_series *series = steps->series;
  step->samples = iso_alloc_zeroed((size_t)series->layout.array_count, sizeof *step->samples);
  const iso_status status = step->samples
                                ? series->reader.read(series->reader.context, step->number,
                                                      step->samples, &step->owner, &steps->error)
                                : ISO_OUT_OF_MEMORY;
  step->is_read = status == ISO_OK;
  return status;
}

static iso_status open_cursor(const iso_open_steps *steps, iso_open_step *step) {
  const iso_status status =
      step->cursor ? ISO_OK : iso_cursor_create(steps->series->store, &step->cursor);
  if (status != ISO_OK)
    return status;
  iso_cursor_set_cache(step->cursor, steps->step_bytes);
  return iso_cursor_seek(step->cursor, step->number);
}

static iso_status find_step(iso_open_steps *steps, int32_t number, iso_open_step **found) {
  for (*found = steps->first; *found; *found = (*found)->next)
    if ((*found)->number == number)
      return ISO_OK;
  iso_open_step *step = iso_alloc_zeroed(1, sizeof *step);
  if (!step)
    return ISO_OUT_OF_MEMORY;
  step->number = number;
  /* A cursor that moves on keeps its place in the time-octree. */
  for (iso_open_step *other = steps->first; other && !step->cursor; other = other->next)
    if (other->users == 0) {
      step->cursor = other->cursor;
      other->cursor = NULL;
    }
  (void)iso_steps_close_unused(steps, false);
  const iso_status status =
      steps->series->store ? open_cursor(steps, step) : read_step(steps, step);
  if (status != ISO_OK) {
    close_step(steps, step);
    return status;
  }
  step->next = steps->first;
  *found = steps->first = step;
  return ISO_OK;
}

static iso_volume volume_in_memory(const iso_store_layout *layout, const iso_open_step *step,
                                   iso_field_choice field) {
  const iso_store_array *about = &layout->arrays[field.array];
  iso_volume volume = layout->grid;
  volume.field = (iso_array){about->type, about->components, about->on_cells,
                             step->samples[field.array], NULL};
  volume.component = field.component;
  for (int32_t i = 0; i < layout->array_count; ++i)
    if (layout->arrays[i].flag_mask)
      *(layout->arrays[i].on_cells ? &volume.skipped_cells : &volume.missing_samples) =
          (iso_flags){step->samples[i], layout->arrays[i].flag_mask};
  return volume;
}

static iso_status find_index(iso_lease *lease) {
  iso_open_step *step = lease->step;
  for (lease->index = step->indices; lease->index; lease->index = lease->index->next)
    if (lease->index->field.array == lease->field.array &&
        lease->index->field.component == lease->field.component)
      return ISO_OK;
  drop_unused_indices(step);
  iso_shared_index *shared = iso_alloc_zeroed(1, sizeof *shared);
  iso_status status =
      shared ? iso_index_create(&lease->part.volume, &shared->index) : ISO_OUT_OF_MEMORY;
  if (status == ISO_OK)
    status = iso_index_build(shared->index, &lease->part.volume, INFINITY);
  if (status != ISO_OK) {
    iso_index_destroy(shared ? shared->index : NULL);
    iso_free(shared);
    return status;
  }
  shared->field = lease->field;
  shared->next = step->indices;
  lease->index = step->indices = shared;
  return ISO_OK;
}

static iso_status find_part(iso_open_steps *steps, iso_lease *lease) {
  const iso_field_choice field = lease->field;
  lease->cursor = lease->step->cursor;
  if (lease->cursor) {
    const iso_status status =
        iso_cursor_part(lease->cursor, field.array, field.component, &lease->part);
    if (status != ISO_OK)
      (void)snprintf(steps->error.text, sizeof steps->error.text, "%s",
                     iso_cursor_error(lease->cursor));
    return status;
  }
  lease->part.volume = volume_in_memory(&steps->series->layout, lease->step, field);
  const iso_status status = find_index(lease);
  if (status == ISO_OK) {
    lease->part.index = lease->index->index;
    ++lease->index->users;
  }
  return status;
}

iso_status iso_lease_field(iso_open_steps *steps, iso_field_choice field, iso_lease *lease) {
  *steps->error.text = 0;
  *lease = (iso_lease){.field = field};
  iso_status status = find_step(steps, field.step, &lease->step);
  if (status == ISO_OK)
    status = find_part(steps, lease);
  if (status == ISO_OK)
    ++lease->step->users;
  else
    *lease = (iso_lease){0};
  return status;
}

void iso_lease_end(iso_lease *lease) {
  if (lease->step)
    --lease->step->users;
  if (lease->index)
    --lease->index->users;
  *lease = (iso_lease){0};
}
