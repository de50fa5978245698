#include "import/tiff/ome_xml.h"

#include "import/text.h"
#include "import/units.h"

#include <expat.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

typedef struct parser {
  XML_Parser expat;
  iso_tiff_stack *stack;
  iso_ome *ome;
  iso_status status;
  int depth;
  bool is_complete;

  iso_ome_image image; /* the open Pixels element */
  bool in_pixels;
  bool has_runs;
  bool has_pages_here;
  iso_ome_run run; /* the open TiffData element */
  bool is_elsewhere;
  bool in_uuid;
  char uuid[ISO_OME_NAME_SIZE];
} parser;

static const char *without_prefix(const char *name) {
  const char *colon = strrchr(name, ':');
  return colon ? colon + 1 : name;
}

bool iso_tiff_is_ome(const char *text) {
  const char *at = text + strspn(text, "\xef\xbb\xbf \t\r\n");
  while (at && (strncmp(at, "<?", 2) == 0 || strncmp(at, "<!--", 4) == 0)) {
    at = strstr(at, at[1] == '?' ? "?>" : "-->");
    at = at ? strchr(at, '<') : NULL;
  }
  const size_t length = at && *at == '<' ? strcspn(at, " \t\r\n/>") : 0;
  return length >= 4 && strchr("<:", at[length - 4]) && strncmp(at + length - 3, "OME", 3) == 0;
}

static const char *attribute(const char **attributes, const char *name, const char *otherwise) {
  for (; *attributes; attributes += 2)
    if (strcmp(attributes[0], name) == 0)
      return attributes[1];
  return otherwise;
}

static void fail(parser *state, iso_status status) {
  state->status = status;
  (void)XML_StopParser(state->expat, XML_FALSE);
}

static void reject(parser *state, const char *name) {
  if (state->status == ISO_OK)
    fail(state, iso_tiff_reject(state->stack, "has OME-XML without a usable %s", name));
}

/* A NULL default makes the attribute a required one. */
static int64_t count_of(parser *state, const char **attributes, const char *name, double least,
                        const char *otherwise) {
  const char *text = attribute(attributes, name, otherwise);
  double number = 0;
  if (text && iso_parse_numbers(text, &number, 1) == 1 &&
      iso_are_whole(&number, 1, least, INT32_MAX))
    return (int64_t)number;
  reject(state, name);
  return 1;
}

static double length_of(const char **attributes, const char *name) {
  double number = 0;
  return iso_parse_numbers(attribute(attributes, name, ""), &number, 1) == 1 &&
                 isnormal((float)number)
             ? fabs(number)
             : 0;
}

static void begin_pixels(parser *state, const char **attributes) {
  static const char *const SIZES[] = {"SizeZ", "SizeC", "SizeT"};
  static const char *const SPACINGS[][2] = {{"PhysicalSizeX", "PhysicalSizeXUnit"},
                                            {"PhysicalSizeY", "PhysicalSizeYUnit"},
                                            {"PhysicalSizeZ", "PhysicalSizeZUnit"}};
  iso_ome_image *image = &state->image;
  *image = (iso_ome_image){.time_step = length_of(attributes, "TimeIncrement")};
  image->width = count_of(state, attributes, "SizeX", 1, NULL);
  image->height = count_of(state, attributes, "SizeY", 1, NULL);
  const char *unit = attribute(attributes, SPACINGS[0][1], "um");
  for (int axis = 0; axis < 3; ++axis) {
    image->sizes[axis] = count_of(state, attributes, SIZES[axis], 1, NULL);
    image->spacing[axis] = iso_length_in(length_of(attributes, SPACINGS[axis][0]),
                                         attribute(attributes, SPACINGS[axis][1], "um"), unit);
  }
  const char *order = attribute(attributes, "DimensionOrder", "");
  if (strlen(order) == 5 && strncmp(order, "XY", 2) == 0 && strchr(order, 'Z') &&
      strchr(order, 'C') && strchr(order, 'T'))
    memcpy(image->order, order + 2, sizeof image->order);
  else
    reject(state, "DimensionOrder");
  state->in_pixels = true;
  state->has_runs = false;
  state->has_pages_here = false;
}

static void begin_run(parser *state, const char **attributes) {
  static const char *const FIRSTS[] = {"FirstZ", "FirstC", "FirstT"};
  iso_ome_run *run = &state->run;
  for (int axis = 0; axis < ISO_TIFF_AXES; ++axis)
    run->first[axis] = count_of(state, attributes, FIRSTS[axis], 0, "0");
  run->directory = count_of(state, attributes, "IFD", 0, "0");
  /* NumPlanes is the name in early schemas. */
  const char *count = attribute(attributes, "NumPlanes", NULL) ? "NumPlanes" : "PlaneCount";
  run->count = attribute(attributes, count, NULL) || attribute(attributes, "IFD", NULL)
                   ? count_of(state, attributes, count, 0, "1")
                   : -1;
  state->has_runs = true;
  state->is_elsewhere = false;
}

static void end_run(parser *state) {
  const iso_tiff_stack *stack = state->stack;
  const iso_ome_run *run = &state->run;
  const size_t directory = (size_t)run->directory;
  state->image.goes_on_elsewhere |= state->is_elsewhere;
  if (state->is_elsewhere || run->count == 0 ||
      (directory < stack->file.directories.count &&
       !stack->file.directories.items[directory].is_page))
    return;
  state->has_pages_here = true;
  if (state->ome->image_count == 0 && !ISO_APPEND(state->ome->runs, *run))
    fail(state, ISO_OUT_OF_MEMORY);
}

static void end_pixels(parser *state) {
  iso_ome *ome = state->ome;
  state->in_pixels = false;
  if (!state->has_runs && ome->image_count == 0) {
    begin_run(state, (const char *[]){NULL});
    end_run(state);
  }
  if (state->has_pages_here && ome->image_count++ == 0)
    ome->image = state->image;
}

/* A file that was renamed still has its UUID, so the name counts only without one. */
static void begin_uuid(parser *state, const char **attributes) {
  const char *path = state->stack->file.path;
  const char *slash = strrchr(path, '/');
  const char *name = slash ? slash + 1 : path;
  state->is_elsewhere = strcmp(attribute(attributes, "FileName", name), name) != 0;
  state->in_uuid = true;
  *state->uuid = 0;
}

static void XMLCALL take_text(void *context, const char *text, int length) {
  parser *state = context;
  size_t used = state->in_uuid ? strlen(state->uuid) : sizeof state->uuid;
  for (int i = 0; i < length && used + 1 < sizeof state->uuid; ++i)
    if ((unsigned char)text[i] > ' ') {
      state->uuid[used++] = text[i];
      state->uuid[used] = 0;
    }
}

static void XMLCALL begin_element(void *context, const char *name, const char **attributes) {
  parser *state = context;
  iso_ome *ome = state->ome;
  name = without_prefix(name);
  const int depth = state->depth++;
  if (depth == 0 && !*ome->companion)
    (void)snprintf(ome->uuid, sizeof ome->uuid, "%s", attribute(attributes, "UUID", ""));
  else if (depth == 1 && strcmp(name, "BinaryOnly") == 0)
    (void)snprintf(ome->companion, sizeof ome->companion, "%s",
                   attribute(attributes, "MetadataFile", ""));
  else if (depth == 2 && strcmp(name, "Pixels") == 0)
    begin_pixels(state, attributes);
  else if (depth == 3 && state->in_pixels && strcmp(name, "TiffData") == 0)
    begin_run(state, attributes);
  else if (depth == 4 && state->in_pixels && strcmp(name, "UUID") == 0)
    begin_uuid(state, attributes);
  else if (strcmp(name, "ModuloAlongZ") == 0)
    ome->image.folds_axis_into_z = true;
}

static void XMLCALL end_element(void *context, const char *name) {
  parser *state = context;
  const int depth = --state->depth;
  if (state->status != ISO_OK)
    return;
  if (depth == 4 && state->in_uuid) {
    state->in_uuid = false;
    if (*state->ome->uuid && *state->uuid)
      state->is_elsewhere = strcmp(state->uuid, state->ome->uuid) != 0;
  } else if (depth == 3 && state->in_pixels && strcmp(without_prefix(name), "TiffData") == 0) {
    end_run(state);
  } else if (depth == 2 && state->in_pixels) {
    end_pixels(state);
  }
  state->is_complete |= depth == 0;
}

static iso_status parse_as(iso_tiff_stack *stack, const char *text, const char *encoding,
                           iso_ome *ome, enum XML_Error *fault) {
  parser state = {XML_ParserCreate(encoding), stack, ome, .status = ISO_OK};
  if (!state.expat)
    return ISO_OUT_OF_MEMORY;
  ome->image_count = ome->runs.count = 0;
  XML_SetUserData(state.expat, &state);
  XML_SetElementHandler(state.expat, begin_element, end_element);
  XML_SetCharacterDataHandler(state.expat, take_text);
  (void)XML_Parse(state.expat, text, (int)ISO_MIN(strlen(text), INT32_MAX / 2), XML_TRUE);
  /* Whatever follows the root is left over from an older description. */
  *fault = state.is_complete ? XML_ERROR_NONE : XML_GetErrorCode(state.expat);
  XML_ParserFree(state.expat);
  return *fault == XML_ERROR_NO_MEMORY ? ISO_OUT_OF_MEMORY : state.status;
}

iso_status iso_parse_ome(iso_tiff_stack *stack, const char *text, iso_ome *ome) {
  enum XML_Error fault = XML_ERROR_NONE;
  text += strspn(text, " \t\r\n");
  iso_status status = parse_as(stack, text, NULL, ome, &fault);
  /* Some programs write the micro sign in Latin-1, whatever they declare. */
  if (status == ISO_OK && fault != XML_ERROR_NONE)
    status = parse_as(stack, text, "ISO-8859-1", ome, &fault);
  if (status == ISO_OK && fault != XML_ERROR_NONE)
    return iso_tiff_reject(stack, "has damaged OME-XML: %s", XML_ErrorString(fault));
  return status;
}
