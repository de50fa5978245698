/* NIfTI-1 and NIfTI-2, in one file or as a pair, and Analyze, which is NIfTI-1 with less in it. */
#include "import/description.h"

#include "platform/file.h"

#include <limits.h>
#include <math.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>
#include <zlib.h>

/* Where the fields are. Some are wider in the second version. */
typedef struct version {
  int size;
  int magic, dim, datatype, pixdim, vox_offset, scl_slope, toffset, form_codes, quatern, srow;
  iso_type dim_type, real_type, offset_type, code_type;
} version;

static const version VERSIONS[2] = {{348, 344, 40, 70, 76, 108, 112, 136, 252, 256, 280, ISO_INT16,
                                     ISO_FLOAT32, ISO_FLOAT32, ISO_INT16},
                                    {540, 4, 16, 12, 104, 168, 176, 216, 344, 352, 400, ISO_INT64,
                                     ISO_FLOAT64, ISO_INT64, ISO_INT32}};

static const struct {
  int code;
  iso_type type;
  int components;
} DATATYPES[] = {{2, ISO_UINT8, 1},      {4, ISO_INT16, 1},    {8, ISO_INT32, 1},
                 {16, ISO_FLOAT32, 1},   {32, ISO_FLOAT32, 2}, {64, ISO_FLOAT64, 1},
                 {128, ISO_UINT8, 3},    {256, ISO_INT8, 1},   {512, ISO_UINT16, 1},
                 {768, ISO_UINT32, 1},   {1024, ISO_INT64, 1}, {1280, ISO_UINT64, 1},
                 {1792, ISO_FLOAT64, 2}, {2304, ISO_UINT8, 4}};

typedef struct header {
  uint8_t bytes[540];
  const version *of;
  bool swapped;
} header;

static double field(const header *from, int start, iso_type type, int item) {
  const size_t width = iso_type_size(type);
  union {
    uint8_t bytes[8];
    int16_t int16;
    int32_t int32;
    int64_t int64;
    float float32;
    double float64;
  } value = {.int64 = 0};
  for (size_t i = 0; i < width; ++i)
    value.bytes[from->swapped ? width - 1 - i : i] =
        from->bytes[(size_t)start + (size_t)item * width + i];
  return type == ISO_INT16     ? value.int16
         : type == ISO_INT32   ? value.int32
         : type == ISO_INT64   ? (double)value.int64
         : type == ISO_FLOAT32 ? (double)value.float32
                               : value.float64;
}

static double real(const header *from, int start, int item) {
  return field(from, start, from->of->real_type, item);
}

static iso_status read_header(iso_description *description, header *read) {
  gzFile file = gzopen(description->path, "rbe");
  if (!file)
    return iso_fail_to(description->error, "opened", description->path);
  const int size = gzread(file, read->bytes, sizeof read->bytes);
  description->encoding = gzdirect(file) ? ISO_PLAIN : ISO_DEFLATED;
  int fault = Z_OK;
  (void)gzerror(file, &fault);
  (void)gzclose(file);
  if (fault == Z_MEM_ERROR)
    return ISO_OUT_OF_MEMORY;
  for (int i = 0; i < 4; ++i) {
    read->of = &VERSIONS[i / 2];
    read->swapped = i % 2;
    if (size >= read->of->size && field(read, 0, ISO_INT32, 0) == read->of->size)
      return ISO_OK;
  }
  return ISO_REFUSE(description, "has no NIfTI header, or is cut short within it");
}

static iso_status read_sizes(iso_description *description, const header *from) {
  iso_import_info *info = &description->info;
  const double axes = field(from, from->of->dim, from->of->dim_type, 0);
  double sizes[7];
  bool sound = axes >= 2 && axes <= 7;
  for (int axis = 0; axis < 7; ++axis) {
    sizes[axis] = axis < axes ? field(from, from->of->dim, from->of->dim_type, axis + 1) : 1;
    sizes[axis] = axis >= 3 && sizes[axis] == 0 ? 1 : sizes[axis];
    sound = sound && sizes[axis] >= 1 && sizes[axis] <= (axis < 5 ? INT32_MAX : 1);
  }
  if (!sound)
    return ISO_REFUSE(description, "has a size that is not positive, or more than five axes");
  const double code = field(from, from->of->datatype, ISO_INT16, 0);
  for (size_t i = 0; i < sizeof DATATYPES / sizeof *DATATYPES; ++i)
    if (DATATYPES[i].code == code && (DATATYPES[i].components == 1 || sizes[4] == 1)) {
      info->array.type = DATATYPES[i].type;
      info->array.components = DATATYPES[i].components * (int32_t)sizes[4];
    }
  if (info->array.type == ISO_TYPE_COUNT)
    return ISO_REFUSE(description, "has the datatype %g, which cannot be read", code);
  description->component_axis = sizes[4] > 1 ? ISO_AFTER_TIME : ISO_BEFORE_X;
  for (int axis = 0; axis < 3; ++axis)
    info->grid.samples[axis] = (int64_t)sizes[axis];
  info->step_count = (int64_t)sizes[3];
  info->time_step = real(from, from->of->pixdim, 4);
  return ISO_OK;
}

static void rotate_by_quaternion(const header *from, iso_volume *grid) {
  double q[4] = {0};
  double squares = 0;
  for (int i = 1; i < 4; ++i) {
    q[i] = real(from, from->of->quatern, i - 1);
    squares += q[i] * q[i];
    grid->origin[i - 1] = real(from, from->of->quatern, i + 2);
  }
  q[0] = 1 - squares < 1e-7 ? 0 : sqrt(1 - squares);
  const double twice = 2 / (squares + q[0] * q[0]);
  for (int axis = 0; axis < 3; ++axis) {
    const int next = (axis + 1) % 3;
    const int last = (axis + 2) % 3;
    const double sign = axis == 2 && real(from, from->of->pixdim, 0) < 0 ? -1 : 1;
    grid->direction[3 * axis + axis] =
        sign * (1 - twice * (q[1 + next] * q[1 + next] + q[1 + last] * q[1 + last]));
    grid->direction[3 * next + axis] =
        sign * twice * (q[1 + axis] * q[1 + next] + q[0] * q[1 + last]);
    grid->direction[3 * last + axis] =
        sign * twice * (q[1 + axis] * q[1 + last] - q[0] * q[1 + next]);
  }
}

static void read_placement(iso_description *description, const header *from) {
  iso_volume *grid = &description->info.grid;
  const version *of = from->of;
  const bool has_qform = field(from, of->form_codes, of->code_type, 0) > 0;
  const bool has_sform = field(from, of->form_codes, of->code_type, 1) > 0;
  description->info.space = has_qform || has_sform ? ISO_SPACE_RAS : ISO_SPACE_UNKNOWN;
  if (has_sform) {
    for (int axis = 0; axis < 3; ++axis) {
      iso_set_axis(grid, axis,
                   (const double[3]){real(from, of->srow, axis), real(from, of->srow, 4 + axis),
                                     real(from, of->srow, 8 + axis)});
      grid->origin[axis] = real(from, of->srow, 4 * axis + 3);
    }
  } else if (has_qform) {
    rotate_by_quaternion(from, grid);
  }
  description->info.first_time = real(from, of->toffset, 0);
}

/* SPM keeps an Analyze file's scale factor in the unused fields that became NIfTI's. */
static void read_scaling(iso_description *description, const header *from) {
  const double slope = real(from, from->of->scl_slope, 0);
  const double intercept = real(from, from->of->scl_slope, 1);
  const bool is_colour =
      description->info.array.components > 2 && description->component_axis == ISO_BEFORE_X;
  if (isfinite(slope) && slope != 0 && !is_colour) {
    description->slope = slope;
    description->intercept = isfinite(intercept) ? intercept : 0;
  }
}

static iso_status add_image_of_pair(iso_description *description) {
  const char *path = description->path;
  const char *ending = strcasestr(path + ISO_MAX(strlen(path), 7) - 7, ".hdr");
  static const char *const ENDINGS[4] = {".img", ".IMG", ".img.gz", ".IMG.GZ"};
  /* The image that is packed as its header is comes first, since the other may be stale. */
  const int first = ending && ending[4] ? 2 : 0;
  for (int tries = 0; ending && tries < 4; ++tries) {
    const int i = (first + tries) % 4;
    char image[PATH_MAX];
    (void)snprintf(image, sizeof image, "%.*s%s", (int)(ending - path), path, ENDINGS[i]);
    description->encoding = i >= 2 ? ISO_DEFLATED : ISO_PLAIN;
    if (iso_path_exists(image))
      return iso_add_file(description, image);
  }
  return ISO_REFUSE(description, "is the header of a pair, and has no .img file beside it");
}

iso_status iso_describe_nifti(iso_description *description) {
  description->info.array.name = "NIFTI";
  header read = {.of = VERSIONS};
  iso_status status = read_header(description, &read);
  if (status == ISO_OK)
    status = read_sizes(description, &read);
  if (status != ISO_OK)
    return status;
  description->big_endian = read.swapped;
  for (int axis = 0; axis < 3; ++axis) {
    const double spacing = fabs(real(&read, read.of->pixdim, axis + 1));
    description->info.grid.spacing[axis] = spacing > 0 ? spacing : 1;
  }
  const uint8_t *magic = read.bytes + read.of->magic;
  if (magic[0] == 'n' && (magic[1] == '+' || magic[1] == 'i'))
    read_placement(description, &read);
  read_scaling(description, &read);
  const bool is_single = magic[0] == 'n' && magic[1] == '+';
  const double offset = field(&read, read.of->vox_offset, read.of->offset_type, 0);
  if (!(offset >= 0 && offset < 0x1p53))
    return ISO_REFUSE(description, "has a vox_offset that is no count");
  description->skipped_decoded = ISO_MAX((int64_t)offset, is_single ? read.of->size + 4 : 0);
  return is_single ? iso_add_file(description, description->path) : add_image_of_pair(description);
}
