#include "import/tiff/page.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>

static tmsize_t read_bytes(thandle_t handle, void *bytes, tmsize_t size) {
  iso_tiff_page *page = handle;
  const int64_t got = page->position < page->file->bytes
                          ? iso_file_read(page->file->handle, page->position, (uint64_t)size, bytes)
                          : 0;
  if (got < 0) {
    page->cause = errno;
    (void)snprintf(page->complaint, sizeof page->complaint, "%s", strerror(errno));
  }
  page->position += (uint64_t)ISO_MAX(got, 0);
  return ISO_MAX(got, 0);
}

static toff_t size_of_file(thandle_t handle) {
  return ((const iso_tiff_page *)handle)->file->bytes;
}

static toff_t seek(thandle_t handle, toff_t offset, int from) {
  iso_tiff_page *page = handle;
  const toff_t base = from == SEEK_SET ? 0 : from == SEEK_CUR ? page->position : page->file->bytes;
  return page->position = base + offset;
}

static int leave_open(thandle_t handle) {
  (void)handle;
  return 0;
}

/* Returning 1 keeps a message from the process's own handlers. */
__attribute__((format(printf, 4, 0))) static int
note_error(TIFF *tiff, void *context, const char *module, const char *format, va_list words) {
  iso_tiff_page *page = context;
  (void)tiff;
  if (errno == ENOMEM)
    page->cause = ENOMEM;
  if (!*page->complaint)
    (void)vsnprintf(page->complaint, sizeof page->complaint, format, words);
  if (page->way_out &&
      ((module && strcmp(module, "_TIFFMergeFields") == 0) || strstr(format, "of custom values")))
    longjmp(*page->way_out, 1);
  return 1;
}

/* Several codecs only warn of damaged data, and a tag that finds no memory is dropped. */
__attribute__((format(printf, 4, 0))) static int
note_warning(TIFF *tiff, void *context, const char *module, const char *format, va_list words) {
  static const char *const HARMLESS[] = {"Old-style LZW",    "EOI code",      "old-style JPEG",
                                         "progressive mode", "size exceeds ", "Subsampling "};
  bool matters = ((const iso_tiff_page *)context)->is_decoding ||
                 (errno == ENOMEM && (strstr(format, "memory") || strstr(format, " failed")));
  for (size_t i = 0; i < sizeof HARMLESS / sizeof *HARMLESS; ++i)
    matters = matters && !strstr(format, HARMLESS[i]);
  return matters ? note_error(tiff, context, module, format, words) : 1;
}

iso_status iso_tiff_outcome(const iso_tiff_page *page, bool succeeded) {
  if (succeeded && !*page->complaint)
    return ISO_OK;
  if (page->cause == ENOMEM || (!*page->complaint && errno == ENOMEM))
    return ISO_OUT_OF_MEMORY;
  return iso_fail(page->error, ISO_BAD_INPUT, page->file->path,
                  "cannot be read at page %zu, where libtiff says: %s", page->directory + 1,
                  *page->complaint ? page->complaint : "the data are damaged");
}

static uint16_t short_field(const iso_tiff_page *page, uint32_t tag, uint16_t otherwise) {
  (void)TIFFGetField(page->tiff, tag, &otherwise);
  return otherwise;
}

static uint32_t long_field(const iso_tiff_page *page, uint32_t tag, uint32_t otherwise) {
  (void)TIFFGetField(page->tiff, tag, &otherwise);
  return otherwise;
}

const char *iso_tiff_text(const iso_tiff_page *page, uint32_t tag) {
  const TIFFField *field = TIFFFindField(page->tiff, tag, TIFF_ASCII);
  const char *text = NULL;
  uint32_t count = 0;
  if (field && !TIFFFieldPassCount(field))
    (void)TIFFGetField(page->tiff, tag, &text);
  else if (field && TIFFGetField(page->tiff, tag, &count, &text) && text && !memchr(text, 0, count))
    text = NULL;
  return text ? text : "";
}

/* Colours whose components are stored at two resolutions have no stored value for each pixel. */
static void choose_decoded_form(iso_tiff_page *page) {
  const bool is_ycbcr = short_field(page, TIFFTAG_PHOTOMETRIC, 0) == PHOTOMETRIC_YCBCR;
  uint16_t subsampling[2] = {1, 1};
  if (is_ycbcr && page->compression == COMPRESSION_JPEG && !page->is_planar)
    (void)TIFFSetField(page->tiff, TIFFTAG_JPEGCOLORMODE, JPEGCOLORMODE_RGB);
  else if (is_ycbcr && short_field(page, TIFFTAG_SAMPLESPERPIXEL, 1) == 3) {
    (void)TIFFGetFieldDefaulted(page->tiff, TIFFTAG_YCBCRSUBSAMPLING, subsampling, subsampling + 1);
    page->is_subsampled =
        subsampling[0] != 1 || subsampling[1] != 1 || page->compression == COMPRESSION_OJPEG;
  }
  if (page->compression == COMPRESSION_SGILOG || page->compression == COMPRESSION_SGILOG24)
    (void)TIFFSetField(page->tiff, TIFFTAG_SGILOGDATAFMT, SGILOGDATAFMT_FLOAT);
}

static void read_layout(iso_tiff_page *page) {
  page->subfile_type = long_field(page, TIFFTAG_SUBFILETYPE, 0);
  page->orientation = short_field(page, TIFFTAG_ORIENTATION, ORIENTATION_TOPLEFT);
  page->compression = short_field(page, TIFFTAG_COMPRESSION, COMPRESSION_NONE);
  page->is_planar = short_field(page, TIFFTAG_PLANARCONFIG, 0) == PLANARCONFIG_SEPARATE;
  if (TIFFIsCODECConfigured(page->compression))
    choose_decoded_form(page);

  uint32_t *size = page->size;
  size[0] = long_field(page, TIFFTAG_IMAGEWIDTH, 0);
  size[1] = long_field(page, TIFFTAG_IMAGELENGTH, 0);
  size[2] = long_field(page, TIFFTAG_IMAGEDEPTH, 1);
  const bool is_turned = page->orientation >= ORIENTATION_LEFTTOP;
  const uint16_t format = short_field(page, TIFFTAG_SAMPLEFORMAT, SAMPLEFORMAT_UINT);
  page->shape = (iso_tiff_shape){size[is_turned],
                                 size[!is_turned],
                                 size[2],
                                 short_field(page, TIFFTAG_SAMPLESPERPIXEL, 1),
                                 short_field(page, TIFFTAG_BITSPERSAMPLE, 1),
                                 format == SAMPLEFORMAT_VOID ? SAMPLEFORMAT_UINT : format};

  uint32_t *block = page->block_size;
  const bool tiled = TIFFIsTiled(page->tiff);
  const uint32_t rows = long_field(page, TIFFTAG_ROWSPERSTRIP, UINT32_MAX);
  block[0] = tiled ? long_field(page, TIFFTAG_TILEWIDTH, 0) : size[0];
  block[1] = tiled ? long_field(page, TIFFTAG_TILELENGTH, 0) : ISO_MIN(rows, size[1]);
  block[2] = tiled ? long_field(page, TIFFTAG_TILEDEPTH, 1) : 1;
  for (int axis = 0; axis < 3; ++axis)
    page->blocks[axis] = size[axis] && block[axis] ? (size[axis] - 1) / block[axis] + 1 : 0;
  const uint64_t row_bits =
      (uint64_t)block[0] * page->shape.bits * (page->is_planar ? 1 : page->shape.samples);
  page->row_bytes = (row_bits + 7) / 8;
}

/* Without memory for its tables of tags, libtiff would go on and crash, even in TIFFClose. Its
 * handle, a few kilobytes, is then abandoned. Without memory for a text, it says nothing. */
static bool read_directory(iso_tiff_page *page) {
  jmp_buf way_out;
  if (setjmp(way_out)) {
    page->tiff = NULL;
    page->way_out = NULL;
    return false;
  }
  page->way_out = &way_out;
  const bool is_read =
      TIFFSetSubDirectory(page->tiff, page->file->directories.items[page->directory].offset);
  page->way_out = NULL;
  const char *text = "";
  if (is_read)
    (void)TIFFGetField(page->tiff, TIFFTAG_IMAGEDESCRIPTION, &text);
  return is_read && text;
}

iso_status iso_tiff_open_page(iso_tiff_page *page, const iso_tiff_file *file, size_t directory,
                              iso_error *error) {
  iso_tiff_close_page(page);
  *page = (iso_tiff_page){.file = file, .directory = directory, .error = error};
  TIFFOpenOptions *options = TIFFOpenOptionsAlloc();
  if (!options)
    return ISO_OUT_OF_MEMORY;
  /* Room for any list that the file can hold, and for a codec's copies of a block. */
  const double most = 0x1p24 + 8 * (double)file->bytes + 8 * (double)file->largest_block;
  TIFFOpenOptionsSetMaxSingleMemAlloc(options, (tmsize_t)ISO_MIN(most, 0x1p62));
  TIFFOpenOptionsSetErrorHandlerExtR(options, note_error, page);
  TIFFOpenOptionsSetWarningHandlerExtR(options, note_warning, page);
  errno = 0;
  /* Only the header, no mapping, and strips as they are. Nothing is written. */
  page->tiff = TIFFClientOpenExt("TIFF", "rhmc", page, read_bytes, read_bytes, seek, leave_open,
                                 size_of_file, NULL, NULL, options);
  TIFFOpenOptionsFree(options);
  const bool opened = page->tiff && read_directory(page);
  /* libtiff has done without a tag that makes no sense. */
  if (opened && page->cause == 0)
    *page->complaint = 0;
  if (opened)
    read_layout(page);
  return iso_tiff_outcome(page, opened);
}

void iso_tiff_close_page(iso_tiff_page *page) {
  if (page->tiff)
    TIFFClose(page->tiff);
  page->tiff = NULL;
}
