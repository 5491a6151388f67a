# find_package(merkgen) defines
#
#   merkgen_add_integrator(<target> PROBLEM <file> [NAME <name>]
#                          [METHOD <method>] [INNER <inner>] [KERNEL <kernel>] [UNROLL <unroll>]
#                          [FORTRAN] [PYTHON] [OPENMP])
#
# <target> is a library of the generated C. Linking it brings <name>.h, where <name> is <target>
# unless it is given. It is generated again when the problem file changes, or a method or matrix
# file that it names. It links with the problem's libraries. Relative paths start at the current source directory.

if(CMAKE_VERSION VERSION_LESS 3.20)
  set(merkgen_FOUND FALSE)
  set(merkgen_NOT_FOUND_MESSAGE "merkgen needs CMake 3.20 or later.")
  return()
endif()

# The command that came with this file, installed or in a checkout.
find_program(
  MERKGEN_EXECUTABLE merkgen
  PATHS "${CMAKE_CURRENT_LIST_DIR}/../../../bin" "${CMAKE_CURRENT_LIST_DIR}/../../generator/bin"
  NO_DEFAULT_PATH NO_CMAKE_FIND_ROOT_PATH)
find_program(MERKGEN_EXECUTABLE merkgen REQUIRED)

if(NOT CMAKE_C_COMPILER_LOADED)
  enable_language(C)
endif()

cmake_policy(PUSH)
cmake_policy(VERSION 3.20)

# Sets <result> to what the integrator links with besides libm. The build needs that before it
# starts, so an edit of the problem file configures again. A file that is not there yet or has a
# mistake names none; the build then reports it.
function(merkgen_find_libraries result problem)
  set(found "")
  if(EXISTS "${problem}")
    set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS "${problem}")
    execute_process(
      COMMAND "${MERKGEN_EXECUTABLE}" libs "${problem}" ${ARGN}
      WORKING_DIRECTORY "${CMAKE_CURRENT_SOURCE_DIR}"
      OUTPUT_VARIABLE flags
      ERROR_QUIET)
    separate_arguments(names UNIX_COMMAND "${flags}")
    list(TRANSFORM names REPLACE "^-l" "")
    list(REMOVE_ITEM names m)
    foreach(name IN LISTS names)
      if(NOT TARGET "${name}")
        find_library(MERKGEN_LIBRARY_${name} "${name}")
        if(MERKGEN_LIBRARY_${name})
          set(name "${MERKGEN_LIBRARY_${name}}")
        endif()
      endif()
      list(APPEND found "${name}")
    endforeach()
  endif()
  set(${result} "${found}" PARENT_SCOPE)
endfunction()

function(merkgen_add_integrator target)
  set(overrides METHOD INNER KERNEL UNROLL)
  cmake_parse_arguments(PARSE_ARGV 1 arg "FORTRAN;PYTHON;OPENMP" "PROBLEM;NAME;${overrides}" "")
  if(DEFINED arg_UNPARSED_ARGUMENTS OR DEFINED arg_KEYWORDS_MISSING_VALUES OR NOT DEFINED arg_PROBLEM)
    list(JOIN ARGV " " given)
    message(FATAL_ERROR "merkgen_add_integrator(${given}) is wrong. Give the target, PROBLEM <file>, "
                        "then any of NAME, METHOD, INNER, KERNEL and UNROLL, each with a value, "
                        "and FORTRAN, PYTHON and OPENMP.")
  endif()
  if(NOT DEFINED arg_NAME)
    set(arg_NAME "${target}")
  endif()
  get_filename_component(problem "${arg_PROBLEM}" ABSOLUTE)
  set(directory "${CMAKE_CURRENT_BINARY_DIR}/merkgen/${target}")
  set(stem "${directory}/${arg_NAME}")

  set(options --name "${arg_NAME}")
  foreach(key IN LISTS overrides)
    if(DEFINED arg_${key})
      string(TOLOWER "--${key}" flag)
      list(APPEND options "${flag}" "${arg_${key}}")
    endif()
  endforeach()
  merkgen_find_libraries(libraries "${problem}" ${options})
  set(outputs "${stem}.h" "${stem}.c")
  set(kind STATIC)
  if(arg_FORTRAN)
    if(NOT CMAKE_Fortran_COMPILER_LOADED)
      message(FATAL_ERROR "merkgen_add_integrator(${target} FORTRAN) needs Fortran in project().")
    endif()
    list(APPEND options --fortran)
    list(APPEND outputs "${stem}.f90")
  endif()
  if(arg_PYTHON)
    list(APPEND options --python)
    list(APPEND outputs "${stem}.py")
    set(kind SHARED)
  endif()

  # CMake's makefiles add to the dependencies that they have gathered, and never drop one. A matrix
  # file that is gone would then force every build to generate, so they are made to gather afresh.
  set(gathered "${CMAKE_CURRENT_BINARY_DIR}/CMakeFiles/${target}.dir/compiler_depend.internal")

  # merkgen leaves a file alone if its text is the same; the touch tells the build that it is current.
  add_custom_command(
    OUTPUT ${outputs}
    COMMAND "${MERKGEN_EXECUTABLE}" generate "${problem}" -o "${directory}" --depfile "${stem}.d"
            --depfile-for cmake ${options}
    COMMAND "${CMAKE_COMMAND}" -E touch ${outputs}
    COMMAND "${CMAKE_COMMAND}" -E rm -f "${gathered}"
    DEPENDS "${problem}"
    DEPFILE "${stem}.d"
    WORKING_DIRECTORY "${CMAKE_CURRENT_SOURCE_DIR}"
    COMMENT "Generating the integrator ${arg_NAME}"
    VERBATIM)

  add_library(${target} ${kind} ${outputs})
  target_include_directories(${target} PUBLIC "$<BUILD_INTERFACE:${directory}>")
  target_compile_features(${target} PRIVATE c_std_99)
  set_target_properties(${target} PROPERTIES Fortran_MODULE_DIRECTORY "${directory}")
  target_link_libraries(${target} PUBLIC ${libraries})
  if(NOT MSVC)
    target_link_libraries(${target} PUBLIC m)
  endif()
  # For a file that the prelude includes. A header there must not hide one of the system's.
  get_filename_component(home "${problem}" DIRECTORY)
  target_compile_options(${target} PRIVATE "$<$<COMPILE_LANG_AND_ID:C,GNU,Clang,AppleClang>:-iquote${home}>")
  if(arg_PYTHON)
    # Where NAME.py looks for it; the generator expression keeps a configuration's folder out.
    set_target_properties(${target} PROPERTIES OUTPUT_NAME "${arg_NAME}" PREFIX lib SUFFIX .so
                                               LIBRARY_OUTPUT_DIRECTORY "$<1:${directory}>")
  endif()
  if(arg_OPENMP)
    find_package(OpenMP REQUIRED COMPONENTS C)
    target_link_libraries(${target} PRIVATE OpenMP::OpenMP_C)
  endif()
endfunction()

cmake_policy(POP)
