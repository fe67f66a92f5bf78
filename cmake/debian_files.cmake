# What Debian wants of the staged files: a compressed manual page, its own folder for zsh, and the licences
# under the name `copyright`.
set(share ${CPACK_TEMPORARY_DIRECTORY}/usr/share)
execute_process(COMMAND gzip -9n ${share}/man/man1/isotrope.1 COMMAND_ERROR_IS_FATAL ANY)
file(RENAME ${share}/zsh/site-functions ${share}/zsh/vendor-completions)
file(READ ${share}/doc/isotrope/LICENSE licence)
file(READ ${share}/doc/isotrope/licence.md binaries)
file(REMOVE ${share}/doc/isotrope/licence.md)
file(WRITE ${share}/doc/isotrope/copyright
     "${licence}\n${binaries}\nDebian has the text of the GPL in /usr/share/common-licenses/GPL-3.\n")
