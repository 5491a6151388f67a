# A version serves a request for itself, or for an earlier one with the same major number.
set(PACKAGE_VERSION "@VERSION@")
if(NOT PACKAGE_VERSION MATCHES "^[0-9]") # in a checkout, where no install has filled it in
  file(READ "${CMAKE_CURRENT_LIST_DIR}/../../generator/merkgen/version.lua" source)
  string(REGEX MATCH "[0-9.]+" PACKAGE_VERSION "${source}")
endif()
string(REGEX MATCH "^[0-9]+" major "${PACKAGE_VERSION}")

if(PACKAGE_FIND_VERSION_MAJOR EQUAL major AND NOT PACKAGE_FIND_VERSION VERSION_GREATER PACKAGE_VERSION)
  set(PACKAGE_VERSION_COMPATIBLE TRUE)
endif()
if(PACKAGE_FIND_VERSION VERSION_EQUAL PACKAGE_VERSION)
  set(PACKAGE_VERSION_EXACT TRUE)
endif()
