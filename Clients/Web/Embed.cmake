# usage: cmake -DFILES=LIST -DOUTPUT=FILE.c -P Embed.cmake
# Writes the table of page_files.h.
set(type.css "text/css; charset=utf-8")
set(type.html "text/html; charset=utf-8")
set(type.js "text/javascript; charset=utf-8")
set(type.svg "image/svg+xml")
set(type.wasm "application/wasm")

set(count 0)
string(REPEAT "." 64 line)
foreach(path IN LISTS FILES)
  get_filename_component(name "${path}" NAME)
  get_filename_component(extension "${path}" LAST_EXT)
  file(READ "${path}" bytes HEX)
  string(REGEX REPLACE "${line}" "\\0\n" bytes "${bytes}")
  string(REGEX REPLACE "[0-9a-f][0-9a-f]" "0x\\0," bytes "${bytes}")
  string(APPEND arrays "static const unsigned char file_${count}[] = {\n${bytes}};\n")
  string(APPEND rows
    "  {\"${name}\", \"${type${extension}}\", file_${count}, sizeof file_${count}},\n")
  math(EXPR count "${count} + 1")
endforeach()
file(WRITE "${OUTPUT}" "#include \"page_files.h\"\n${arrays}"
  "const iso_page_file iso_page_files[] = {\n${rows}};\n"
  "const size_t iso_page_file_count = ${count};\n")
