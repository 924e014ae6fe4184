# quasar::quasar is one archive of the API and the layers below it. Only quasar.hpp is on its include path.
get_property(quasar_objects GLOBAL PROPERTY QUASAR_OBJECTS)
file(GLOB quasar_api_sources CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/src/api/*.cpp)

add_library(quasar_library STATIC ${quasar_api_sources} ${quasar_objects})
add_library(quasar::quasar ALIAS quasar_library)
set_target_properties(quasar_library PROPERTIES OUTPUT_NAME quasar EXPORT_NAME quasar)
quasar_cold_code(quasar_library)
target_link_libraries(quasar_library PRIVATE $<BUILD_INTERFACE:quasar_commands>)

set(quasar_api_view ${PROJECT_BINARY_DIR}/layers/api)
file(MAKE_DIRECTORY ${quasar_api_view}/quasar)
file(CREATE_LINK ${PROJECT_SOURCE_DIR}/include/quasar/quasar.hpp ${quasar_api_view}/quasar/quasar.hpp SYMBOLIC)
target_include_directories(quasar_library PUBLIC $<BUILD_INTERFACE:${quasar_api_view}>)
