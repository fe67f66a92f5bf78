# The manual page and the shell completions are written from the subcommands' own arguments.
isotrope_sources(sources ${CMAKE_CURRENT_SOURCE_DIR})
add_executable(isotrope_pages ${sources})
isotrope_configure(isotrope_pages PUBLIC_API)
target_compile_options(isotrope_pages PRIVATE -O0)
target_link_libraries(isotrope_pages PRIVATE isotrope_commands)

set(folder ${PROJECT_BINARY_DIR}/pages)
set(pages ${folder}/isotrope.1 ${folder}/isotrope.bash ${folder}/_isotrope ${folder}/isotrope.fish)
add_custom_command(OUTPUT ${pages} COMMAND isotrope_pages ${folder} DEPENDS isotrope_pages VERBATIM)
add_custom_target(isotrope_pages_written ALL DEPENDS ${pages})

install(FILES ${folder}/isotrope.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
install(FILES ${folder}/isotrope.bash DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions
        RENAME isotrope)
install(FILES ${folder}/_isotrope DESTINATION ${CMAKE_INSTALL_DATADIR}/zsh/site-functions)
install(FILES ${folder}/isotrope.fish DESTINATION ${CMAKE_INSTALL_DATADIR}/fish/vendor_completions.d)
