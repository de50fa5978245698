/* Arranges an OME-TIFF's pages. A file of a set gives only its own planes, so that the set's files
 * can be given together as slices or as time steps. */
#include "import/tiff/ome_xml.h"

#include <limits.h>
#include <stdio.h>
#include <string.h>

enum { MOST_COMPANION_BYTES = 1 << 28 };

static const size_t NO_PAGE = SIZE_MAX;

typedef struct plane {
  int64_t at[ISO_TIFF_AXES];
  size_t directory;
} plane;

typedef ISO_LIST(plane) plane_list;

static iso_status parse_tiff_companion(iso_tiff_stack *stack, const char *path, iso_ome *ome) {
  iso_tiff_file file;
  iso_tiff_page page = {0};
  iso_status status = iso_tiff_open(&file, path, NULL);
  if (status == ISO_OK)
    status = iso_tiff_open_page(&page, &file, 0, NULL);
  if (status == ISO_OK)
    status = iso_parse_ome(stack, iso_tiff_text(&page, TIFFTAG_IMAGEDESCRIPTION), ome);
  iso_tiff_close_page(&page);
  iso_tiff_close(&file);
  return status;
}

static iso_status parse_companion_at(iso_tiff_stack *stack, const char *path, iso_ome *ome) {
  iso_file_info about;
  const iso_file file = iso_file_open(path, &about);
  if (file == ISO_NO_FILE)
    return iso_fail_to(NULL, "opened", path);
  char start[3] = "";
  const bool is_tiff = iso_file_read(file, 0, 2, start) == 2 &&
                       (strcmp(start, "II") == 0 || strcmp(start, "MM") == 0);
  const size_t size = is_tiff ? 0 : (size_t)ISO_MIN(about.bytes, MOST_COMPANION_BYTES);
  char *text = iso_alloc_zeroed(size + 1, 1);
  const iso_status status = !text     ? ISO_OUT_OF_MEMORY
                            : is_tiff ? parse_tiff_companion(stack, path, ome)
                            : iso_file_read(file, 0, size, text) < 0
                                ? iso_fail_to(NULL, "read", path)
                                : iso_parse_ome(stack, text, ome);
  iso_free(text);
  iso_file_close(file);
  return status;
}

static iso_status parse_companion(iso_tiff_stack *stack, iso_ome *ome) {
  const char *slash = strrchr(stack->file.path, '/');
  const int folder = slash ? (int)(slash + 1 - stack->file.path) : 0;
  char path[PATH_MAX];
  iso_file_info about;
  if (!strchr(ome->companion, '/') &&
      snprintf(path, sizeof path, "%.*s%s", folder, stack->file.path, ome->companion) < PATH_MAX &&
      iso_path_info(path, &about) && about.kind == ISO_REGULAR_FILE) {
    iso_status status = iso_add_file(stack->description, path);
    if (status == ISO_OK)
      status = parse_companion_at(stack, path, ome);
    return status == ISO_OK || status == ISO_OUT_OF_MEMORY || *stack->warning
               ? status
               : iso_tiff_reject(stack, "has its OME-XML in the file \"%s\", which cannot be read",
                                 ome->companion);
  }
  return stack->pages.count == 1
             ? ISO_OK
             : iso_tiff_reject(stack, "has its OME-XML in the file \"%s\", which is not beside it",
                               ome->companion);
}

/* Moves on to the next plane in the image's order. Returns false after the last. */
static bool advance(const iso_ome_image *image, int64_t *at) {
  for (const char *letter = image->order; *letter; ++letter) {
    const size_t axis = strcspn(ISO_TIFF_LETTERS, (char[]){*letter, 0});
    if (++at[axis] < image->sizes[axis])
      return true;
    at[axis] = 0;
  }
  return false;
}

static iso_status add_run(iso_tiff_stack *stack, const iso_ome_image *image, const iso_ome_run *run,
                          plane_list *planes) {
  const iso_tiff_file *file = &stack->file;
  plane next = {.directory = (size_t)run->directory};
  for (int axis = 0; axis < ISO_TIFF_AXES; ++axis)
    if ((next.at[axis] = run->first[axis]) >= image->sizes[axis])
      return iso_tiff_reject(stack, "has OME-XML with a plane outside its image");
  bool goes_on = true;
  for (int64_t left = run->count; goes_on && left != 0; ++next.directory) {
    if (next.directory >= file->directories.count && left < 0)
      break;
    if (next.directory >= file->directories.count || planes->count == stack->pages.count)
      return iso_tiff_reject(stack, "has %zu pages, but its OME-XML says more", stack->pages.count);
    if (!file->directories.items[next.directory].is_page)
      continue;
    if (!ISO_APPEND(*planes, next))
      return ISO_OUT_OF_MEMORY;
    goes_on = advance(image, next.at);
    --left;
  }
  return ISO_OK;
}

/* Pages of another size or type may be a label or an overview. */
static iso_status check_pages(iso_tiff_stack *stack, const iso_ome_image *image,
                              const iso_tiff_shape *shape, size_t described) {
  size_t alike = 0;
  for (size_t i = 0; i < stack->pages.count; ++i)
    alike += iso_tiff_are_alike(&stack->file.directories.items[stack->pages.items[i]].shape, shape);
  if (alike > described)
    return iso_tiff_reject(stack, "has %zu pages, but its OME-XML says %zu", alike, described);
  if ((shape->width != image->width || shape->height != image->height) &&
      (shape->width != image->height || shape->height != image->width))
    return iso_tiff_reject(stack, "has pages of another size than its OME-XML says");
  return ISO_OK;
}

/* The planes must fill a box: the whole image or, in a set, a part with one slice or all. */
static iso_status fill_box(iso_tiff_stack *stack, const iso_ome_image *image,
                           const plane_list *planes) {
  int64_t first[ISO_TIFF_AXES];
  int64_t sizes[ISO_TIFF_AXES];
  double volume = 1;
  double whole = 1;
  for (int axis = 0; axis < ISO_TIFF_AXES; ++axis) {
    int64_t last = 0;
    first[axis] = INT64_MAX;
    for (size_t i = 0; i < planes->count; ++i) {
      first[axis] = ISO_MIN(first[axis], planes->items[i].at[axis]);
      last = ISO_MAX(last, planes->items[i].at[axis]);
    }
    sizes[axis] = last + 1 - first[axis];
    volume *= (double)sizes[axis];
    whole *= (double)image->sizes[axis];
  }
  stack->is_slice_of_set = sizes[ISO_TIFF_Z] < image->sizes[ISO_TIFF_Z];
  if (!image->goes_on_elsewhere && whole != (double)planes->count)
    return iso_tiff_reject(stack, "has %zu of the %.0f planes that its OME-XML says", planes->count,
                           whole);
  if (volume != (double)planes->count || (stack->is_slice_of_set && sizes[ISO_TIFF_Z] > 1))
    return iso_tiff_reject(stack, "is one of a set of OME-TIFF files, and holds neither "
                                  "whole volumes nor one slice");
  iso_tiff_set_axes(stack, image->order, sizes);
  for (size_t i = 0; i < planes->count; ++i)
    stack->pages.items[i] = NO_PAGE;
  for (size_t i = 0; i < planes->count; ++i) {
    int64_t place = 0;
    for (int axis = 0; axis < ISO_TIFF_AXES; ++axis)
      place += (planes->items[i].at[axis] - first[axis]) * stack->strides[axis];
    if (stack->pages.items[place] != NO_PAGE)
      return iso_tiff_reject(stack, "has OME-XML that gives one plane two pages");
    stack->pages.items[place] = planes->items[i].directory;
  }
  stack->pages.count = planes->count;
  stack->description->info.first_time =
      (double)first[ISO_TIFF_T] * stack->description->info.time_step;
  return ISO_OK;
}

static iso_status arrange(iso_tiff_stack *stack, iso_ome *ome) {
  iso_ome_image *image = &ome->image;
  if (ome->image_count == 0)
    return iso_tiff_reject(stack, "has OME-XML that describes none of its pages");
  if (ome->image_count > 1)
    return iso_tiff_reject(stack, "holds %zu OME images, such as stage positions",
                           ome->image_count);
  if (image->folds_axis_into_z)
    return iso_tiff_reject(stack, "has a further axis within Z (ModuloAlongZ)");
  const iso_tiff_file *file = &stack->file;
  const size_t first = ISO_MIN((size_t)ome->runs.items[0].directory, file->directories.count - 1);
  const iso_tiff_shape *shape = &file->directories.items[first].shape;
  image->sizes[ISO_TIFF_C] = ISO_MAX(image->sizes[ISO_TIFF_C] / ISO_MAX(shape->samples, 1), 1);
  plane_list planes = {0};
  iso_status status = ISO_OK;
  for (size_t i = 0; status == ISO_OK && i < ome->runs.count; ++i)
    status = add_run(stack, image, &ome->runs.items[i], &planes);
  if (status == ISO_OK && planes.count == 0)
    status = iso_tiff_reject(stack, "has OME-XML that describes none of its pages");
  else if (status == ISO_OK && (status = check_pages(stack, image, shape, planes.count)) == ISO_OK)
    status = fill_box(stack, image, &planes);
  iso_free(planes.items);
  return status;
}

static void set_geometry(iso_import_info *info, const iso_ome_image *image) {
  for (int axis = 0; axis < 3; ++axis)
    if (image->spacing[axis] > 0 || image->spacing[0] > 0)
      info->grid.spacing[axis] = image->spacing[image->spacing[axis] > 0 ? axis : 0];
    else if (image->spacing[2] > 0)
      info->grid.spacing[axis] = 1;
  info->time_step = image->time_step > 0 ? image->time_step : 1;
}

iso_status iso_tiff_apply_ome(iso_tiff_stack *stack, const char *text) {
  iso_ome ome = {0};
  iso_status status = iso_parse_ome(stack, text, &ome);
  if (status == ISO_OK && ome.image_count == 0 && *ome.companion)
    status = parse_companion(stack, &ome);
  if (status == ISO_OK)
    set_geometry(&stack->description->info, &ome.image);
  /* One page needs no order. */
  if (status == ISO_OK && stack->pages.count > 1)
    status = arrange(stack, &ome);
  iso_free(ome.runs.items);
  return status;
}
