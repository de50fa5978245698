# Adds "serve" to the tool, or else a command that says what is missing.
find_path(CIVETWEB_INCLUDE_DIR civetweb.h)
find_library(CIVETWEB_LIBRARY civetweb)
if(CIVETWEB_INCLUDE_DIR AND CIVETWEB_LIBRARY AND TARGET isosight_web_page)
  set(ISOSIGHT_SERVES ON PARENT_SCOPE)
  target_sources(isosight PRIVATE Serve/Address.cxx Serve/Browser.cxx Serve/HttpServer.cxx
    Serve/Serve.cxx Serve/Site.cxx)
  target_include_directories(isosight SYSTEM PRIVATE "${CIVETWEB_INCLUDE_DIR}")
  target_link_libraries(isosight PRIVATE isosight_web_page "${CIVETWEB_LIBRARY}")
else()
  target_sources(isosight PRIVATE Serve/Absent.cxx)
endif()
