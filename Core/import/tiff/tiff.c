/* Finds a TIFF file's pages, and what they are a volume of. */
#include "import/tiff/blocks.h"
#include "import/tiff/stack.h"

enum { MOST_CHANNELS_OF_PICTURE = 4 };

static iso_status find_pages(iso_tiff_stack *stack, iso_tiff_page *page, uint32_t skipped_types) {
  iso_tiff_file *file = &stack->file;
  for (size_t i = 0; i < file->directories.count; ++i) {
    iso_status status = iso_tiff_open_page(page, file, i, stack->description->error);
    if (status == ISO_OK && (page->subfile_type & skipped_types))
      continue;
    if (status == ISO_OK)
      status = iso_tiff_check_page(page);
    if (status != ISO_OK)
      return status;
    file->directories.items[i].is_page = true;
    file->directories.items[i].shape = page->shape;
    file->largest_block = ISO_MAX(file->largest_block, iso_tiff_full_block_bytes(page));
    if (!ISO_APPEND(stack->pages, i))
      return ISO_OUT_OF_MEMORY;
  }
  return ISO_OK;
}

static iso_status turn_to(iso_tiff_stack *stack, iso_tiff_page *page, size_t directory) {
  return page->directory == directory
             ? ISO_OK
             : iso_tiff_open_page(page, &stack->file, directory, stack->description->error);
}

/* As in ParaView's reader: millimetres, and slices as far apart as columns unless there is just one
 * page of tiles. */
static void set_spacing(const iso_tiff_stack *stack, const iso_tiff_page *first) {
  double *spacing = stack->description->info.grid.spacing;
  double size[2];
  const double millimetres = iso_tiff_pixel_size(first, size);
  const bool is_tiled_picture = stack->pages.count == 1 && first->shape.depth == 1 &&
                                TIFFIsTiled(first->tiff) && iso_tiff_block_count(first) > 1;
  for (int axis = 0; millimetres > 0 && axis < (is_tiled_picture ? 2 : 3); ++axis)
    spacing[axis] = millimetres * size[axis % 2];
}

static iso_status apply_descriptions(iso_tiff_stack *stack, iso_tiff_page *page) {
  iso_tiff_set_axes(stack, ISO_TIFF_LETTERS, (int64_t[]){(int64_t)stack->pages.count, 1, 1});
  iso_status status = turn_to(stack, page, stack->pages.items[0]);
  if (status != ISO_OK)
    return status;
  set_spacing(stack, page);
  stack->tile_depth = ISO_MIN(page->block_size[2], page->shape.depth);
  const char *text = iso_tiff_text(page, TIFFTAG_IMAGEDESCRIPTION);
  status = iso_tiff_apply_imagej(stack, page, text);
  if (status == ISO_OK)
    status = iso_tiff_apply_shape(stack, page, text);
  /* OME-XML is in the first directory, even if that is a thumbnail's. */
  if (status == ISO_OK)
    status = turn_to(stack, page, 0);
  if (status != ISO_OK)
    return status;
  text = iso_tiff_text(page, TIFFTAG_IMAGEDESCRIPTION);
  return iso_tiff_is_ome(text) ? iso_tiff_apply_ome(stack, text) : ISO_OK;
}

/* What is left when a description is rejected. Its voxel size may still be right. */
static void take_pages_as_slices(iso_tiff_stack *stack) {
  size_t count = 0;
  for (size_t i = 0; i < stack->file.directories.count; ++i)
    if (stack->file.directories.items[i].is_page)
      stack->pages.items[count++] = i;
  iso_tiff_set_axes(stack, ISO_TIFF_LETTERS, (int64_t[]){(int64_t)count, 1, 1});
  stack->page_bytes = 0;
  stack->description->info.warning = stack->warning;
}

static iso_status check_alike(const iso_tiff_stack *stack) {
  const size_t *pages = stack->pages.items;
  const iso_tiff_shape *first = &stack->file.directories.items[pages[0]].shape;
  for (size_t i = 1; i < stack->pages.count; ++i) {
    const iso_tiff_shape *other = &stack->file.directories.items[pages[i]].shape;
    const bool same_size = other->width == first->width && other->height == first->height &&
                           other->depth == first->depth;
    if (!iso_tiff_are_alike(first, other))
      return ISO_REFUSE(stack->description,
                        "has pages of different %s: page %zu is unlike page %zu",
                        same_size ? "types" : "sizes", pages[i] + 1, pages[0] + 1);
  }
  return ISO_OK;
}

/* Writers that are not told what a stack's axis is call it time or channels. A volume that is one
 * slice thick would have no surface. */
static void find_slices(iso_tiff_stack *stack) {
  const int axis = stack->sizes[ISO_TIFF_T] > 1 ? ISO_TIFF_T : ISO_TIFF_C;
  if (stack->sizes[ISO_TIFF_Z] > 1 || stack->is_slice_of_set ||
      (axis == ISO_TIFF_C && stack->sizes[axis] <= MOST_CHANNELS_OF_PICTURE))
    return;
  stack->description->info.warning =
      axis == ISO_TIFF_T ? "has time steps of one slice each, which are taken as slices"
                         : "has many channels of one slice, which are taken as slices";
  stack->sizes[ISO_TIFF_Z] = stack->sizes[axis];
  stack->strides[ISO_TIFF_Z] = stack->strides[axis];
  stack->sizes[axis] = 1;
}

iso_status iso_describe_tiff(iso_description *description) {
  iso_tiff_stack *stack = iso_tiff_make_reader(description);
  iso_status status = stack ? iso_add_file(description, description->path) : ISO_OUT_OF_MEMORY;
  if (!stack || status != ISO_OK)
    return status;
  iso_tiff_page page = {0};
  status = iso_tiff_open(&stack->file, description->path, description->error);
  if (status == ISO_OK)
    status = find_pages(stack, &page, FILETYPE_REDUCEDIMAGE | FILETYPE_MASK);
  /* A level that was taken out of a pyramid is still marked as reduced. */
  if (status == ISO_OK && stack->pages.count == 0)
    status = find_pages(stack, &page, FILETYPE_MASK);
  if (status == ISO_OK)
    status = stack->pages.count > 0 ? apply_descriptions(stack, &page)
                                    : ISO_REFUSE(description, "has only masks");
  iso_tiff_close_page(&page);
  if (*stack->warning) {
    take_pages_as_slices(stack);
    status = ISO_OK;
  }
  if (status == ISO_OK)
    status = check_alike(stack);
  if (status != ISO_OK)
    return status;

  if (stack->file.directories.items[stack->pages.items[0]].shape.depth == 1)
    find_slices(stack);
  iso_tiff_set_info(stack);
  return ISO_OK;
}
