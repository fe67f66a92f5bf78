# Writes the linker's version script for a library, so that it exports its public API and nothing else:
#   cmake -DNM=… -DOBJECTS=… -DHEADERS=… -DPUBLIC=… -DSCRIPT=… -P exports.cmake
# A symbol is exported if HEADERS declare it, and all of Isotrope's types in its signature are in the headers below
# the folder PUBLIC. So there is no list to keep, and an internal overload of a public name stays inside.
cmake_minimum_required(VERSION 3.25)

# The functions and the defined types at namespace scope, which clang-format starts in the first column.
function(declared_in result)
  set(names)
  foreach(header ${ARGN})
    file(READ ${header} text)
    string(REGEX REPLACE "//[^\n]*|\\[\\[[a-z]*\\]\\] " "" text "${text}")
    string(REPLACE ";" "" text "${text}")
    string(REGEX MATCHALL "\n(class|struct|enum class) [A-Za-z0-9]+ [:{]" types "${text}")
    string(REGEX MATCHALL "\n([A-Za-z][^\n(=]*[ &*])?[a-z_0-9]+\\(" functions "${text}")
    foreach(declaration ${types} ${functions})
      string(REGEX MATCH "([A-Za-z_0-9]+)( [:{]|\\()$" ending "${declaration}")
      list(APPEND names ${CMAKE_MATCH_1})
    endforeach()
  endforeach()
  set(${result} ${names} PARENT_SCOPE)
endfunction()

file(GLOB_RECURSE all_headers ${PUBLIC}/*.hpp)
declared_in(public_names ${all_headers})
declared_in(own_names ${HEADERS} ${PUBLIC}/core/errors.hpp ${PUBLIC}/core/interruption.hpp)

execute_process(COMMAND ${NM} --defined-only --extern-only ${OBJECTS} OUTPUT_VARIABLE table COMMAND_ERROR_IS_FATAL ANY)
string(REGEX MATCHALL " _Z(T[ISV])?NK?8isotrope[^\n]*" symbols "${table}")
list(REMOVE_DUPLICATES symbols)

set(exported "")
foreach(symbol ${symbols})
  # In the mangled name, each of Isotrope's names follows its namespace and its length.
  set(rest ${symbol})
  set(allowed ${own_names})
  while(allowed AND rest MATCHES "(8isotrope|NK?S_)([0-9]+)(.*)")
    string(SUBSTRING ${CMAKE_MATCH_3} 0 ${CMAKE_MATCH_2} name)
    string(SUBSTRING ${CMAKE_MATCH_3} ${CMAKE_MATCH_2} -1 rest)
    # A class inside a public one is its private state.
    if(name IN_LIST allowed AND NOT rest MATCHES "^[0-9]+[A-Z]")
      set(allowed ${public_names})
    else()
      set(allowed "")
    endif()
  endwhile()
  if(allowed AND NOT rest STREQUAL symbol)
    string(APPEND exported "   ${symbol};\n")
  endif()
endforeach()
file(WRITE ${SCRIPT} "{\n  global:\n${exported}  local: *;\n};\n")
