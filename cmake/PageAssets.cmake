# Embeds the report page's files, and D3 with its licence, as the constants of src/report/page_assets.hpp.
find_file(QUASAR_D3 d3.min.js PATH_SUFFIXES share/javascript/d3 REQUIRED DOC "Version 3 of D3 (libjs-d3)")
find_file(QUASAR_D3_LICENCE copyright PATH_SUFFIXES share/doc/libjs-d3 REQUIRED DOC "D3's licence notice")

# Appends the definition of `name`, the files' joined contents, to the variable `definitions`.
function(quasar_embed name)
  set(contents "")
  foreach(path IN LISTS ARGN)
    file(READ ${path} text)
    string(APPEND contents "${text}")
  endforeach()
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${ARGN})
  set(definitions "${definitions}const std::string_view ${name} = R\"embedded(${contents})embedded\";\n" PARENT_SCOPE)
endfunction()

function(quasar_add_page_assets target)
  set(page ${PROJECT_SOURCE_DIR}/src/report/page)
  set(definitions "")
  quasar_embed(body ${page}/body.html)
  quasar_embed(style ${page}/style.css)
  quasar_embed(script ${page}/common.js ${page}/band.js ${page}/phase.js ${page}/timeline.js
    ${page}/automaton.js ${page}/summary.js)
  quasar_embed(d3 ${QUASAR_D3})
  quasar_embed(d3_licence ${QUASAR_D3_LICENCE})

  set(source ${PROJECT_BINARY_DIR}/generated/page_assets.cpp)
  file(WRITE ${source}.new "#include \"page_assets.hpp\"\nnamespace quasar::page_assets {\n${definitions}}\n")
  file(COPY_FILE ${source}.new ${source} ONLY_IF_DIFFERENT)
  target_sources(${target} PRIVATE ${source})
  set_source_files_properties(${source} PROPERTIES INCLUDE_DIRECTORIES ${PROJECT_SOURCE_DIR}/src/report)
endfunction()
