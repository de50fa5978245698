#include "import/data_files.h"

#include <math.h>
#include <string.h>
#include <strings.h>

enum { MOST_AXES = 5, FEW_COMPONENTS = 9, NO_AXIS = -1 };

typedef enum key {
  TYPE,
  DIMENSION,
  SIZES,
  ENCODING,
  ENDIAN,
  SPACE,
  SPACINGS,
  DIRECTIONS,
  ORIGIN,
  MINS,
  MAXS,
  CENTERS,
  KINDS,
  BYTE_SKIP,
  LINE_SKIP,
  DATA_FILE,
  KEY_COUNT
} key;

static const char *const KEYS[KEY_COUNT] = {"type",
                                            "dimension",
                                            "sizes",
                                            "encoding",
                                            "endian",
                                            "space",
                                            "spacings",
                                            "space directions",
                                            "space origin",
                                            "axis mins|axismins",
                                            "axis maxs|axismaxs",
                                            "centers|centerings",
                                            "kinds",
                                            "byte skip|byteskip",
                                            "line skip|lineskip",
                                            "data file|datafile"};

static const char *const TYPES[ISO_TYPE_COUNT] = {
    "signed char|int8|int8_t",
    "uchar|unsigned char|uint8|uint8_t",
    "short|short int|signed short|signed short int|int16|int16_t",
    "ushort|unsigned short|unsigned short int|uint16|uint16_t",
    "int|signed int|int32|int32_t",
    "uint|unsigned int|uint32|uint32_t",
    "longlong|long long|long long int|signed long long|signed long long int|int64|int64_t",
    "ulonglong|unsigned long long|unsigned long long int|uint64|uint64_t",
    "float",
    "double"};

typedef struct header {
  iso_description *description;
  char *values[KEY_COUNT];
  int axes;
  /* For each axis. NaN where the header does not say. */
  double sizes[MOST_AXES];
  double spacings[MOST_AXES];
  double mins[MOST_AXES];
  double maxs[MOST_AXES];
  double directions[MOST_AXES][4];
  bool is_spatial[MOST_AXES];
  bool is_not_spatial[MOST_AXES];
  bool is_cell_centred[MOST_AXES];
  bool is_time[MOST_AXES];
  bool is_tuple[MOST_AXES];
} header;

static iso_status refuse(const header *of, key bad, const char *wanted) {
  return ISO_REFUSE(of->description, "has %s \"%.*s\" that %s",
                    of->values[bad] ? "a field" : "no field", (int)strcspn(KEYS[bad], "|"),
                    KEYS[bad], wanted);
}

static bool read_list(const header *of, key name, double *numbers, int count) {
  for (int i = 0; i < count; ++i)
    numbers[i] = NAN;
  return !of->values[name] || iso_parse_numbers(of->values[name], numbers, count) == count;
}

/* Reads "(1,0,0)" or "none", and returns what follows, or NULL. */
static char *read_vector(char *text, double vector[4]) {
  text += strspn(text, " \t");
  memset(vector, 0, 4 * sizeof *vector);
  if (strncasecmp(text, "none", 4) == 0)
    return text + 4;
  char *end = strchr(text, ')');
  if (*text != '(' || !end)
    return NULL;
  *end = 0;
  for (char *comma = text; (comma = strchr(comma, ','));)
    *comma = ' ';
  return iso_parse_numbers(text + 1, vector, 4) >= 2 ? end + 1 : NULL;
}

static void read_words(header *of) {
  char *kinds = of->values[KINDS];
  char *centers = of->values[CENTERS];
  for (int axis = 0; axis < of->axes; ++axis) {
    const char *kind = kinds ? strtok_r(kinds, " \t", &kinds) : NULL;
    const char *center = centers ? strtok_r(centers, " \t", &centers) : NULL;
    of->is_time[axis] = kind && iso_is_one_of(kind, "time");
    of->is_tuple[axis] =
        kind &&
        (strcasestr(kind, "vector") || strcasestr(kind, "color") || strcasestr(kind, "matrix") ||
         iso_is_one_of(kind, "point|normal|3-normal|3-gradient|complex|quaternion"));
    of->is_cell_centred[axis] = !(center && iso_is_one_of(center, "node"));
    of->is_spatial[axis] =
        (kind && iso_is_one_of(kind, "domain|space")) || !isnan(of->spacings[axis]);
    of->is_not_spatial[axis] = kind && !iso_is_one_of(kind, "domain|space|none|??"
                                                            "?");
  }
}

static iso_status read_axes(header *of) {
  double axes = 0;
  if (!read_list(of, DIMENSION, &axes, 1) || !iso_are_whole(&axes, 1, 2, MOST_AXES))
    return refuse(of, DIMENSION,
                  of->values[DIMENSION] ? "is not 2 to 5" : "says how many axes it has");
  of->axes = (int)axes;
  if (!read_list(of, SIZES, of->sizes, of->axes) ||
      !iso_are_whole(of->sizes, of->axes, 1, INT32_MAX))
    return refuse(of, SIZES, of->values[SIZES] ? "is not a count for each axis" : "gives its size");
  double *const lists[3] = {of->spacings, of->mins, of->maxs};
  const key names[3] = {SPACINGS, MINS, MAXS};
  for (int i = 0; i < 3; ++i)
    if (!read_list(of, names[i], lists[i], of->axes))
      return refuse(of, names[i], "is not a number like 0.5 for each axis");
  read_words(of);
  char *next = of->values[DIRECTIONS];
  for (int axis = 0; next && axis < of->axes; ++axis) {
    const double *step = of->directions[axis];
    next = read_vector(next, of->directions[axis]);
    if (!next)
      return refuse(of, DIRECTIONS, "is not a vector like (0.5,0,0), or none, for each axis");
    of->is_spatial[axis] = fabs(step[0]) + fabs(step[1]) + fabs(step[2]) > 0;
    of->is_not_spatial[axis] = !of->is_spatial[axis];
  }
  return ISO_OK;
}

static bool starts_with_components(const header *of) {
  if (of->is_not_spatial[0] || of->is_spatial[0] || of->axes < 4)
    return of->is_not_spatial[0] || of->axes == MOST_AXES;
  return of->axes == MOST_AXES || of->is_spatial[3] ||
         (!of->is_not_spatial[3] && of->sizes[0] <= FEW_COMPONENTS);
}

static int axis_of_components(const header *of) {
  for (int axis = 0; axis < of->axes; ++axis)
    if (of->is_tuple[axis])
      return axis;
  return starts_with_components(of) ? 0 : NO_AXIS;
}

static iso_status take_components(const header *of, int axis) {
  const int last = of->axes - 1;
  bool is_in_order = !of->is_time[0] && (axis <= 0 || axis >= ISO_MIN(3, last));
  for (int other = 0; other <= last; ++other)
    is_in_order = is_in_order && (other == axis || !of->is_tuple[other]);
  if (!is_in_order)
    return ISO_REFUSE(of->description, "has its axes in another order than can be read: time "
                                       "before space, components between the axes of "
                                       "space, or two axes of components");
  if (axis != NO_AXIS)
    of->description->info.array.components = (int32_t)of->sizes[axis];
  of->description->component_axis = axis <= 0     ? ISO_BEFORE_X
                                    : axis < last ? ISO_AFTER_Z
                                                  : ISO_AFTER_TIME;
  return ISO_OK;
}

static iso_space space_named(const char *name) {
  static const char *const NAMES[] = {
      [ISO_SPACE_RAS] = "RAS|RAST|right-anterior-superior|right-anterior-superior-time",
      [ISO_SPACE_LAS] = "LAS|LAST|left-anterior-superior|left-anterior-superior-time",
      [ISO_SPACE_LPS] = "LPS|LPST|left-posterior-superior|left-posterior-superior-time"};
  for (iso_space space = ISO_SPACE_RAS; name && space <= ISO_SPACE_LPS; ++space)
    if (iso_is_one_of(name, NAMES[space]))
      return space;
  return ISO_SPACE_UNKNOWN;
}

static double spacing_of(const header *of, int axis) {
  const double between =
      (of->maxs[axis] - of->mins[axis]) / (of->sizes[axis] - !of->is_cell_centred[axis]);
  return !isnan(of->spacings[axis]) ? of->spacings[axis] : isfinite(between) ? between : 1;
}

static iso_status place_axes(const header *of) {
  iso_import_info *info = &of->description->info;
  const int components = axis_of_components(of);
  const iso_status status = take_components(of, components);
  if (status != ISO_OK)
    return status;
  info->space = space_named(of->values[SPACE]);
  double origin[4] = {0};
  if (of->values[ORIGIN] && !read_vector(of->values[ORIGIN], origin))
    return refuse(of, ORIGIN, "is not a vector like (0.5,0,0)");
  const int count = of->axes - (components != NO_AXIS);
  for (int own = 0; own < count; ++own) {
    const int axis = own + (components != NO_AXIS && own >= components);
    const double spacing = spacing_of(of, axis);
    if (!of->values[ORIGIN] && !isnan(of->mins[axis]))
      origin[own] = of->mins[axis] + (of->is_cell_centred[axis] ? spacing / 2 : 0);
    if (own == 3) {
      info->step_count = (int64_t)of->sizes[axis];
      info->first_time = origin[3];
      info->time_step = of->directions[axis][3] > 0 ? of->directions[axis][3] : spacing;
    } else if (of->is_not_spatial[axis] && count > 3) {
      return ISO_REFUSE(of->description, "has an axis that is not in space between those that are");
    } else {
      info->grid.samples[own] = (int64_t)of->sizes[axis];
      info->grid.spacing[own] = spacing;
      iso_set_axis(&info->grid, own, of->directions[axis]);
    }
  }
  memcpy(info->grid.origin, origin, sizeof info->grid.origin);
  return ISO_OK;
}

static iso_status read_storage(const header *of) {
  iso_description *description = of->description;
  for (int type = 0; of->values[TYPE] && type < ISO_TYPE_COUNT; ++type)
    if (iso_is_one_of(of->values[TYPE], TYPES[type]))
      description->info.array.type = (iso_type)type;
  if (description->info.array.type == ISO_TYPE_COUNT)
    return refuse(of, TYPE, of->values[TYPE] ? "names no numeric type" : "names its type");
  const char *encoding = of->values[ENCODING] ? of->values[ENCODING] : "";
  if (!iso_is_one_of(encoding, "raw|gz|gzip|txt|text|ascii"))
    return refuse(of, ENCODING,
                  of->values[ENCODING] ? "is not raw, gzip or ascii" : "says how it is kept");
  description->encoding = iso_is_one_of(encoding, "raw")       ? ISO_PLAIN
                          : iso_is_one_of(encoding, "gz|gzip") ? ISO_DEFLATED
                                                               : ISO_TEXT;
  const char *endian = of->values[ENDIAN] ? of->values[ENDIAN] : "little";
  if (!iso_is_one_of(endian, "little|big"))
    return refuse(of, ENDIAN, "is not little or big");
  description->big_endian = iso_is_one_of(endian, "big");
  double skips[2] = {0, 0};
  for (int i = 0; i < 2; ++i)
    if (of->values[BYTE_SKIP + i] && !(read_list(of, (key)(BYTE_SKIP + i), &skips[i], 1) &&
                                       iso_are_whole(&skips[i], 1, i - 1, 0x1p53)))
      return refuse(of, (key)(BYTE_SKIP + i), "is no count");
  description->skipped_decoded = (int64_t)skips[0];
  description->skipped_lines = (int64_t)skips[1];
  return ISO_OK;
}

static iso_status take_files(const header *of, iso_text *text) {
  iso_description *description = of->description;
  if (of->values[DATA_FILE])
    return iso_add_data_files(description, of->values[DATA_FILE], text,
                              (iso_axes){of->sizes, of->axes});
  description->skipped_bytes = (int64_t)text->next;
  return iso_add_file(description, description->path);
}

/* The same words may stand in a comment, or in a key and its value. */
static bool has_data_file_field(const char *text) {
  for (const char *line = text; *line; line += strcspn(line, "\r\n")) {
    line += strspn(line, "\r\n \t");
    const size_t length = strncasecmp(line, "data file", 9) == 0  ? 9
                          : strncasecmp(line, "datafile", 8) == 0 ? 8
                                                                  : 0;
    const char *mark = line + length + strspn(line + length, " \t");
    if (length > 0 && mark[0] == ':' && mark[1] != '=')
      return true;
  }
  return false;
}

static iso_status parse(iso_description *description, iso_text *text, bool is_detached) {
  header read = {.description = description};
  const char *magic = iso_text_line(text);
  while (magic && !*magic)
    magic = iso_text_line(text);
  if (!magic || strncmp(magic, "NRRD000", 7) != 0)
    return ISO_REFUSE(description, "is no NRRD header: it does not begin with NRRD000");
  bool is_list = false;
  for (char *line; !is_list && (line = iso_text_line(text)) && (*line || is_detached);) {
    char *value = iso_split_line(line, ":");
    for (int k = 0; value && *value != '=' && k < KEY_COUNT; ++k)
      if (iso_is_one_of(line, KEYS[k]))
        read.values[k] = value;
    is_list = read.values[DATA_FILE] && iso_is_file_list(read.values[DATA_FILE]);
  }
  iso_status status = read_axes(&read);
  if (status == ISO_OK)
    status = place_axes(&read);
  if (status == ISO_OK)
    status = read_storage(&read);
  return status == ISO_OK ? take_files(&read, text) : status;
}

iso_status iso_describe_nrrd(iso_description *description) {
  description->info.array.name = "ImageFile";
  iso_text text;
  iso_status status = iso_text_read(description, &text);
  /* A blank line ends a header that has its samples with it, and means nothing in another. */
  if (status == ISO_OK)
    status = parse(description, &text, has_data_file_field(text.bytes));
  iso_free(text.bytes);
  return status;
}
