#include "import/data_files.h"

#include <string.h>
#include <strings.h>

enum { MOST_AXES = 4 };

typedef enum key {
  AXES,
  SIZES,
  CHANNELS,
  HEADER_SIZE,
  SPACING,
  ELEMENT_SIZE,
  ORIGIN,
  IMAGE_POSITION,
  MATRIX,
  SLOPE,
  INTERCEPT,
  NUMBER_KEYS
} key;

static const char *const KEYS[NUMBER_KEYS] = {"NDims",
                                              "DimSize",
                                              "ElementNumberOfChannels",
                                              "HeaderSize",
                                              "ElementSpacing",
                                              "ElementSize",
                                              "Offset|Origin|Position",
                                              "ImagePosition",
                                              "TransformMatrix|Rotation|Orientation",
                                              "ElementToIntensityFunctionSlope",
                                              "ElementToIntensityFunctionOffset"};

static const char *const TYPES[ISO_TYPE_COUNT] = {
    "MET_CHAR",           "MET_UCHAR",     "MET_SHORT",      "MET_USHORT", "MET_INT|MET_LONG",
    "MET_UINT|MET_ULONG", "MET_LONG_LONG", "MET_ULONG_LONG", "MET_FLOAT",  "MET_DOUBLE"};

typedef struct fields {
  double numbers[NUMBER_KEYS][MOST_AXES * MOST_AXES];
  int counts[NUMBER_KEYS];
  bool is_text;
  bool is_compressed;
} fields;

static iso_status take_type(iso_description *description, char *value) {
  const size_t length = strlen(value);
  if (length > 6 && strcasecmp(value + length - 6, "_ARRAY") == 0)
    value[length - 6] = 0;
  for (int type = 0; type < ISO_TYPE_COUNT; ++type)
    if (iso_is_one_of(value, TYPES[type])) {
      description->info.array.type = (iso_type)type;
      return ISO_OK;
    }
  return ISO_REFUSE(description, "has the unknown ElementType \"%.80s\"", value);
}

static iso_status take_field(iso_description *description, fields *found, const char *name,
                             char *value) {
  for (int k = 0; k < NUMBER_KEYS; ++k) {
    if (!iso_is_one_of(name, KEYS[k]) ||
        (found->counts[k] = iso_parse_numbers(value, found->numbers[k], MOST_AXES * MOST_AXES)) > 0)
      continue;
    if (k != IMAGE_POSITION)
      return ISO_REFUSE(description, "has \"%.40s = %.80s\", where numbers like 0.5 should be",
                        name, value);
    description->info.warning =
        "has an ImagePosition that is not numbers like 0.5, so Offset places it";
  }
  if (iso_is_one_of(name, "ElementType"))
    return take_type(description, value);
  bool *flag = iso_is_one_of(name, "BinaryDataByteOrderMSB|ElementByteOrderMSB")
                   ? &description->big_endian
               : iso_is_one_of(name, "CompressedData") ? &found->is_compressed
               : iso_is_one_of(name, "BinaryData")     ? &found->is_text
                                                       : NULL;
  if (flag && !iso_is_one_of(value, "True|T|1|False|F|0"))
    return ISO_REFUSE(description, "has \"%.40s = %.80s\", where True or False should be", name,
                      value);
  if (flag)
    *flag = iso_is_one_of(value, "True|T|1") != (flag == &found->is_text);
  return ISO_OK;
}

static iso_status check_counts(const iso_description *description, const fields *found) {
  if (found->counts[AXES] != 1 || found->counts[SIZES] == 0 ||
      description->info.array.type == ISO_TYPE_COUNT)
    return ISO_REFUSE(description, "needs NDims, DimSize and ElementType before ElementDataFile");
  if (!iso_are_whole(found->numbers[AXES], 1, 2, MOST_AXES))
    return ISO_REFUSE(description, "has NDims = %g, and only 2, 3 and 4 can be read",
                      found->numbers[AXES][0]);
  const int axes = (int)found->numbers[AXES][0];
  for (int k = SIZES; k < NUMBER_KEYS; ++k) {
    const int needed = k == MATRIX                                   ? axes * axes
                       : k == SIZES || (k >= SPACING && k <= ORIGIN) ? axes
                                                                     : 1;
    if (k != IMAGE_POSITION && found->counts[k] != 0 && found->counts[k] != needed)
      return ISO_REFUSE(description, "has %d numbers for %.*s, and should have %d",
                        found->counts[k], (int)strcspn(KEYS[k], "|"), KEYS[k], needed);
  }
  const bool whole =
      iso_are_whole(found->numbers[SIZES], axes, 1, INT32_MAX) &&
      iso_are_whole(found->numbers[CHANNELS], found->counts[CHANNELS], 1, INT32_MAX) &&
      iso_are_whole(found->numbers[HEADER_SIZE], 1, -1, 0x1p53);
  return whole ? ISO_OK
               : ISO_REFUSE(description, "has a DimSize, HeaderSize or number of channels that is "
                                         "no count, or too large");
}

static void apply_fields(iso_description *description, const fields *found) {
  iso_import_info *info = &description->info;
  const int axes = (int)found->numbers[AXES][0];
  const key spacing = found->counts[SPACING] ? SPACING : ELEMENT_SIZE;
  const key origin = found->counts[IMAGE_POSITION] >= axes ? IMAGE_POSITION : ORIGIN;
  for (int axis = 0; axis < ISO_MIN(axes, 3); ++axis) {
    info->grid.samples[axis] = (int64_t)found->numbers[SIZES][axis];
    info->grid.origin[axis] = found->numbers[origin][axis];
    if (found->counts[spacing])
      info->grid.spacing[axis] = found->numbers[spacing][axis];
    /* Each of its rows is an axis. */
    for (int row = 0; found->counts[MATRIX] && row < ISO_MIN(axes, 3); ++row)
      info->grid.direction[3 * row + axis] = found->numbers[MATRIX][axes * axis + row];
  }
  if (axes == MOST_AXES) {
    info->step_count = (int64_t)found->numbers[SIZES][3];
    info->first_time = found->numbers[origin][3];
    info->time_step = found->numbers[spacing][3];
  }
  if (found->counts[CHANNELS])
    info->array.components = (int32_t)found->numbers[CHANNELS][0];
  if (found->counts[SLOPE])
    description->slope = found->numbers[SLOPE][0];
  description->intercept = found->numbers[INTERCEPT][0];
  const int64_t header_size = (int64_t)found->numbers[HEADER_SIZE][0];
  *(header_size < 0 ? &description->skipped_decoded : &description->skipped_bytes) = header_size;
  description->encoding = found->is_compressed ? ISO_DEFLATED
                          : found->is_text     ? ISO_TEXT
                                               : ISO_PLAIN;
}

static iso_status take_files(iso_description *description, const fields *found, iso_text *text,
                             const char *value) {
  if (description->skipped_decoded == ISO_AT_FILES_END && found->is_compressed)
    return ISO_REFUSE(description, "has HeaderSize = -1, which cannot find compressed samples");
  if (!iso_is_one_of(value, "LOCAL"))
    return iso_add_data_files(description, value, text,
                              (iso_axes){found->numbers[SIZES], (int)found->numbers[AXES][0]});
  if (description->skipped_bytes == 0)
    description->skipped_bytes = (int64_t)text->next;
  return iso_add_file(description, description->path);
}

static bool is_note(const char *name, const char *value) {
  for (int k = 0; k < NUMBER_KEYS; ++k)
    if (iso_is_one_of(name, KEYS[k]))
      return !strpbrk(value, "0123456789");
  return false;
}

/* One of the marks divides a key from its value. */
static iso_status parse(iso_description *description, iso_text *text, const char *marks) {
  fields found = {.is_text = false};
  const char *files = NULL;
  iso_status status = ISO_OK;
  /* Samples or names follow ElementDataFile. Anything else that people put after it still counts.
   */
  for (char *line; status == ISO_OK && (line = iso_text_line(text));) {
    const bool has_colon = line[strcspn(line, marks)] == ':';
    char *value = iso_split_line(line, marks);
    /* People's notes, such as "Orientation: axial", look like fields. */
    if (has_colon && is_note(line, value))
      continue;
    if (value && iso_is_one_of(line, "ElementDataFile"))
      files = value;
    else if (value)
      status = take_field(description, &found, line, value);
    if (files && (iso_is_one_of(files, "LOCAL") || iso_is_file_list(files)))
      break;
  }
  if (status == ISO_OK && !files)
    return ISO_REFUSE(description, "is no MetaImage header: it has no ElementDataFile");
  if (status == ISO_OK)
    status = check_counts(description, &found);
  if (status != ISO_OK)
    return status;
  apply_fields(description, &found);
  return take_files(description, &found, text, files);
}

static iso_status describe(iso_description *description, const char *marks) {
  iso_text text;
  iso_status status = iso_text_read(description, &text);
  if (status == ISO_OK)
    status = parse(description, &text, marks);
  iso_free(text.bytes);
  return status;
}

iso_status iso_describe_metaimage(iso_description *description) {
  description->info.array.name = "MetaImage";
  description->info.space = ISO_SPACE_LPS; /* as all of ITK's images are */
  const iso_description blank = *description;
  const iso_status status = describe(description, "=:");
  if (status != ISO_BAD_INPUT || description->files.capacity > 0)
    return status;
  /* A note may have numbers too, as in "Position: 3rd scan". If this fails, the first cause stands.
   */
  *description = blank;
  description->error = NULL;
  description->info.warning =
      "has a line with a colon that is no usable field, so only the lines with = are read";
  const iso_status without_colons = describe(description, "=");
  description->error = blank.error;
  return without_colons == ISO_OK || without_colons == ISO_OUT_OF_MEMORY ? without_colons : status;
}
