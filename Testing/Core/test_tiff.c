/* Files from real writers, and what their descriptions mean. */
#include "support/tiffs.h"

#include <stdio.h>

typedef struct volume_file {
  const char *name;
  iso_type type;
  int32_t channels;
  int64_t steps;
  double spacing[3]; /* or zeros for ones */
  bool tiled;
} volume_file;

static const volume_file FILES[] = {
    {"half.tif", ISO_FLOAT32, 1, .steps = 1},
    {"double.tif", ISO_FLOAT64, 1, .steps = 1},
    {"12_bits.tif", ISO_UINT16, 1, .steps = 1},
    {"24_bits.tif", ISO_UINT32, 1, .steps = 1},
    {"deep_lzw_tiles.tif", ISO_UINT8, 2, 1, .tiled = true},
    {"palette.tif", ISO_UINT8, 1, .steps = 1},
    {"lzw_tiles.tif", ISO_INT16, 1, 1, .tiled = true},
    {"deep_tiles.tif", ISO_UINT16, 2, 1, .tiled = true},
    {"zstd.tif", ISO_INT32, 1, .steps = 1},
    {"lerc.tif", ISO_FLOAT32, 1, .steps = 1},
    {"webp.tif", ISO_UINT8, 3, .steps = 1},
    {"itk.tif", ISO_FLOAT32, 1, 1, .spacing = {0.5, 0.25, 0.5}},
    {"thumbnails.tif", ISO_UINT8, 1, 1, .spacing = {0.5, 0.25, 0.5}},
    {"imagej.tif", ISO_UINT16, 2, 3, .spacing = {0.25, 0.5, 2}},
    {"imagej_large.tif", ISO_UINT16, 2, 3, .spacing = {0.25, 0.5, 2}},
    {"imagej_unnamed.tif", ISO_UINT8, 1, .steps = 1},
    {"shaped.tif", ISO_UINT8, 2, .steps = 3},
    {"shaped_large.tif", ISO_UINT8, 1, .steps = 1},
    {"stack.ome.tif", ISO_UINT8, 2, 3, .spacing = {0.25, 0.5, 2}},
    {"rgb.ome.tif", ISO_UINT8, 3, .steps = 1}};

static const char *data_path(const char *name) {
  char *path = scratch(1, 4096);
  (void)snprintf(path, 4096, "%s/tiff/%s", ISOSIGHT_TEST_DATA, name);
  return path;
}

static void assert_sizes(const iso_import *import, int64_t slices, int channels, int64_t steps) {
  const iso_import_info *info = iso_import_get_info(import);
  assert_int_equal(info->grid.samples[2], slices);
  assert_int_equal(info->array.components, channels);
  assert_int_equal(info->step_count, steps);
}

static void assert_spacing(const iso_import *import, const double *spacing) {
  for (int axis = 0; axis < 3; ++axis)
    assert_near(iso_import_get_info(import)->grid.spacing[axis], spacing[0] > 0 ? spacing[axis] : 1,
                1e-6);
}

static void assert_warned(const iso_import *import, const char *cause) {
  const char *warning = iso_import_get_info(import)->warning;
  if (!warning || !strstr(warning, cause) || !strstr(warning, "taken as"))
    fail_msg("no warning of \"%s\": %s", cause, warning ? warning : "");
}

static void assert_slab(iso_import *import, int64_t step, iso_slab slices, bool as_bits) {
  const iso_import_info *info = iso_import_get_info(import);
  const void *values = slab_of(import, step, slices);
  int64_t i = 0;
  for (int64_t z = slices.first; z < slices.first + slices.count; ++z)
    for (int64_t y = 0; y < info->grid.samples[1]; ++y)
      for (int64_t x = 0; x < info->grid.samples[0]; ++x)
        for (int channel = 0; channel < info->array.components; ++channel) {
          const int value = tiff_formula(x, y, z, channel, step);
          assert_near(number_in(values, info->array.type, i++),
                      as_bits ? (double)tiff_bits(value, 8) : value, 0);
        }
}

DEFINE_TEST(files_have_their_samples_and_geometry) {
  static const iso_slab SLABS[] = {{3, 2}, {0, 5}, {1, 1}, {2, 1}, {0, 1}, {1, 3}, {4, 1}};
  for (const volume_file *file = FILES; file < FILES + COUNT_OF(FILES); ++file) {
    iso_import *import = imported(data_path(file->name));
    const iso_import_info *info = iso_import_get_info(import);
    assert_string_equal(info->array.name, "Tiff Scalars");
    assert_int_equal(info->array.type, file->type);
    assert_int_equal(info->grid.samples[0], file->tiled ? 19 : 7);
    assert_int_equal(info->grid.samples[1], file->tiled ? 18 : 6);
    assert_sizes(import, 5, file->channels, file->steps);
    assert_spacing(import, file->spacing);
    assert_near(info->time_step, file->steps > 1 && file->spacing[0] > 0 ? 0.5 : 1, 0);
    for (size_t i = 0; i < COUNT_OF(SLABS); ++i)
      for (int64_t step = file->steps; step-- > 0;)
        assert_slab(import, step, SLABS[i], false);
  }
}

/* A writer may leave bytes at the end that nothing points to. */
DEFINE_TEST(a_file_that_is_cut_short_is_never_silently_another_volume) {
  const char *path = temporary_path("cut.tif");
  for (size_t i = 0; i < COUNT_OF(FILES); ++i) {
    const file_bytes file = read_file(data_path(FILES[i].name));
    iso_error error;
    uint64_t whole = 0;
    assert_ok(read_all_of(data_path(FILES[i].name), &error, &whole));
    for (size_t cut = 1; cut + 4 <= file.size; cut += cut < 40 ? 1 : 29) {
      uint64_t hash = 0;
      write_file(path, file.at, file.size - cut);
      const iso_status status = read_all_of(path, &error, &hash);
      if (status == ISO_OK && hash != whole)
        assert_warned(imported(path), "has 1 page, but");
      assert_true(status == ISO_OK || (status == ISO_BAD_INPUT && error.cut_short));
    }
  }
}

DEFINE_TEST(what_cannot_be_read_is_named) {
  assert_refused(data_path("png.tif"), "compression 34933");
  assert_refused(data_path("complex.tif"), "complex samples");
}

static const char *described(const char *description, int pages) {
  return written_tiff(&(tiff_style){.description = description}, pages);
}

static void assert_taken_as_slices(const char *description, int pages, const char *cause) {
  iso_import *import = imported(described(description, pages));
  assert_sizes(import, pages, 1, 1);
  assert_slab(import, 0, (iso_slab){0, pages}, true);
  assert_warned(import, cause);
}

DEFINE_TEST(axes_that_have_no_place_become_slices) {
  static const char *const CASES[][2] = {{"shaped_unnamed.tif", "more than three axes"},
                                         {"positions.ome.tif", "2 OME images"}};
  for (int i = 0; i < 2; ++i) {
    iso_import *import = imported(data_path(CASES[i][0]));
    assert_sizes(import, 4, 1, 1);
    assert_warned(import, CASES[i][1]);
    const uint8_t *values = slab_of(import, 0, (iso_slab){0, 4});
    for (int at = 0; at < 4 * 42; ++at)
      assert_int_equal(values[at],
                       tiff_formula(at % 7, at / 7 % 6, at / 42 % 2, 0, i ? 0 : at / 84));
  }
}

DEFINE_TEST(the_channels_of_one_slice_can_be_a_volume) {
  iso_import *import = imported(described("ImageJ=1\nimages=3\nchannels=3", 3));
  iso_import_stack_planes(import);
  assert_sizes(import, 3, 1, 1);
  assert_slab(import, 0, (iso_slab){0, 3}, true);
  assert_warned(import, "has one slice");
  import = imported(data_path("imagej.tif"));
  iso_import_stack_planes(import);
  assert_sizes(import, 5, 2, 3);
}

/* Such a page cannot be told from a stack with one directory that is cut after its first page. */
DEFINE_TEST(a_page_may_have_the_description_of_the_stack_that_it_is_from) {
  const file_bytes file = read_file(data_path("shaped_large.tif"));
  const char *path = temporary_path("page.tif");
  write_file(path, file.at, file.size - (size_t)4 * 7 * 6);
  iso_import *import = imported(path);
  assert_sizes(import, 1, 1, 1);
  assert_slab(import, 0, (iso_slab){0, 1}, false);
  assert_warned(import, "1 page, but tifffile's description says 5");
}

DEFINE_TEST(imagejs_counts_are_compared_with_the_pages) {
  const iso_import *frames = imported(described("ImageJ=1\nimages=4\nframes=4", 4));
  assert_sizes(frames, 4, 1, 1);
  assert_non_null(strstr(iso_import_get_info(frames)->warning, "taken as slices"));
  assert_sizes(imported(described("ImageJ=1\nimages=3\nchannels=3", 3)), 1, 3, 1);
  assert_sizes(imported(described("ImageJ=1\nimages=6\nchannels=2", 6)), 3, 2, 1);
  assert_spacing(imported(described("ImageJ=1\nspacing=1e-320", 2)), (double[]){1, 1, 1});
  /* Files that were split and joined. */
  assert_sizes(imported(described("ImageJ=1\nimages=9\nslices=9", 1)), 1, 1, 1);
  assert_sizes(imported(described("ImageJ=1\nunit=um", 3)), 3, 1, 1);
  assert_taken_as_slices("ImageJ=1\nimages=9", 8, "8 pages, but ImageJ's description says 9");
  assert_taken_as_slices("ImageJ=1\nchannels=2\nslices=2", 8, "says 4");
  assert_taken_as_slices("ImageJ=1\nslices=-2", 2, "whole numbers");
  assert_taken_as_slices("{\"shape\": [3, 18, 19]}", 2, "tifffile's description says 3");
}

static const char *ome(const char *sizes, const char *data) {
  char *text = scratch(1, 4096);
  (void)snprintf(text, 4096,
                 "<?xml version='1.0' encoding='UTF-8'?><!-- Do not edit --><OME UUID='own'>"
                 "<Image><Pixels SizeX='19' SizeY='18' %s>%s</Pixels></Image></OME>",
                 sizes, data);
  return text;
}

DEFINE_TEST(ome_planes_come_in_every_order) {
  static const char *const ORDERS[] = {"ZCT", "ZTC", "CZT", "CTZ", "TZC", "TCZ"};
  for (size_t i = 0; i < COUNT_OF(ORDERS); ++i) {
    char sizes[128];
    (void)snprintf(sizes, sizeof sizes, "SizeZ='4' SizeC='2' SizeT='3' DimensionOrder='XY%s'",
                   ORDERS[i]);
    const char *path = temporary_path("a.ome.tif");
    TIFF *tiff = TIFFOpen(path, "w");
    for (int page = 0; page < 24; ++page) {
      int at[128] = {0};
      for (int axis = 0, rest = page; axis < 3; ++axis) {
        const int letter = (unsigned char)ORDERS[i][axis];
        const int size = letter == 'Z' ? 4 : letter == 'C' ? 2 : 3;
        at[letter] = rest % size;
        rest /= size;
      }
      write_tiff_page(tiff, &(tiff_style){.description = page ? NULL : ome(sizes, "<TiffData/>")},
                      at['Z'], at['C'], at['T']);
    }
    TIFFClose(tiff);
    iso_import *import = imported(path);
    assert_sizes(import, 4, 2, 3);
    for (int step = 0; step < 3; ++step)
      assert_slab(import, step, (iso_slab){0, 4}, true);
  }
}

#define SIZES(z, c, t) "DimensionOrder='XYZCT' SizeZ='" #z "' SizeC='" #c "' SizeT='" #t "'"
#define IN(file, where) "<TiffData " where "><UUID FileName='old'>" file "</UUID></TiffData>"

DEFINE_TEST(tiff_data_names_each_planes_page) {
  const char *path = temporary_path("a.ome.tif");
  const char *text = ome(SIZES(3, 1, 1) " PhysicalSizeX='2' PhysicalSizeXUnit='\xb5m'",
                         "<TiffData IFD='2'/><TiffData FirstZ='1' PlaneCount='2'/>");
  TIFF *tiff = TIFFOpen(path, "w");
  for (int page = 0; page < 3; ++page)
    write_tiff_page(tiff, &(tiff_style){.description = text}, (page + 1) % 3, 0, 0);
  write_tiff_page(tiff, &(tiff_style){.width = 4}, 0, 0, 0);
  TIFFClose(tiff);
  iso_import *import = imported(path);
  assert_sizes(import, 3, 1, 1);
  assert_spacing(import, (double[]){2, 2, 2});
  assert_slab(import, 0, (iso_slab){0, 3}, true);

  assert_taken_as_slices(ome(SIZES(4, 1, 1), "<TiffData/>"), 3, "3 of the 4 planes");
  assert_taken_as_slices(ome(SIZES(4, 1, 1), "<TiffData PlaneCount='4'/>"), 3, "says more");
  assert_taken_as_slices(ome(SIZES(2, 1, 1), ""), 3, "3 pages, but its OME-XML says 2");
  assert_taken_as_slices(ome(SIZES(2, 1, 1), "<TiffData"), 2, "damaged OME-XML");
  assert_taken_as_slices(ome(SIZES(2, 1, x), ""), 2, "usable SizeT");
  assert_taken_as_slices(
      ome(SIZES(3, 1, 1),
          "<TiffData IFD='2' FirstZ='2'/><TiffData PlaneCount='1'/><TiffData IFD='1'/>"),
      3, "one plane two pages");
}

DEFINE_TEST(a_file_of_a_set_gives_its_own_planes) {
  const char *steps = IN("other", "PlaneCount='3'") IN("own", "FirstT='1' PlaneCount='3'");
  iso_import *import = imported(described(ome(SIZES(3, 1, 2), steps), 3));
  assert_sizes(import, 3, 1, 1);
  assert_slab(import, 0, (iso_slab){0, 3}, true);
  const char *slice = IN("other", "IFD='0'") IN("own", "FirstZ='1' IFD='0'")
      IN("own", "FirstZ='1' FirstT='1' IFD='1'");
  assert_sizes(imported(described(ome(SIZES(2, 1, 2), slice), 2)), 1, 1, 2);
  assert_taken_as_slices(ome(SIZES(6, 1, 1), IN("own", "PlaneCount='3'") IN("other", "")), 3,
                         "one of a set");

  const char *path =
      described("<OME UUID='own'><BinaryOnly MetadataFile='a.companion.ome'/></OME>", 6);
  assert_warned(imported(path), "\"a.companion.ome\", which is not beside it");
  const char *text = ome(SIZES(3, 2, 1) " PhysicalSizeX='4'", IN("own", ""));
  char companion[4096];
  (void)snprintf(companion, sizeof companion, "%.*s/a.companion.ome",
                 (int)(strrchr(path, '/') - path), path);
  write_file(companion, "II*", 3);
  assert_warned(imported(path), "which cannot be read");
  write_file(companion, text, strlen(text));
  assert_sizes(imported(path), 3, 2, 1);
  assert_spacing(imported(path), (double[]){4, 4, 4});
  assert_int_equal(remove(companion), 0);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      TEST(files_have_their_samples_and_geometry),
      TEST(a_file_that_is_cut_short_is_never_silently_another_volume),
      TEST(what_cannot_be_read_is_named),
      TEST(axes_that_have_no_place_become_slices),
      TEST(the_channels_of_one_slice_can_be_a_volume),
      TEST(a_page_may_have_the_description_of_the_stack_that_it_is_from),
      TEST(imagejs_counts_are_compared_with_the_pages),
      TEST(ome_planes_come_in_every_order),
      TEST(tiff_data_names_each_planes_page),
      TEST(a_file_of_a_set_gives_its_own_planes)};
  return RUN_TESTS(tests);
}
