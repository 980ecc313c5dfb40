AC_PREREQ([2.69])
AC_INIT([linelight], [1.0.0])
AC_CONFIG_SRCDIR([engine/render/render.h])
AC_CONFIG_AUX_DIR([build-aux])
AC_CONFIG_HEADERS([config.h])
AM_INIT_AUTOMAKE([foreign subdir-objects tar-ustar -Wall -Wno-portability])
AM_SILENT_RULES([yes])

AC_PROG_CC
AM_PROG_AR
AC_PROG_RANLIB
AC_SYS_LARGEFILE
AC_CHECK_DECL([__x86_64__], [have_x86=yes])
AM_CONDITIONAL([HAVE_X86], [test "$have_x86" = yes])
AC_CHECK_DECL([__AARCH64EL__], [have_arm=yes])
AM_CONDITIONAL([HAVE_ARM], [test "$have_arm" = yes])
m4_ifndef([PKG_PROG_PKG_CONFIG], [m4_fatal([pkg-config is missing: run deploy/install-deps])])
PKG_PROG_PKG_CONFIG

dnl NEED(pkg-config module, Debian package, least version)
AC_DEFUN([NEED], [
  AC_MSG_CHECKING([for $1 >= $3])
  PKG_CHECK_EXISTS([$1], [], [
    AC_MSG_RESULT([no])
    AC_MSG_ERROR([the library $1 is missing: install $2, or run deploy/install-deps])])
  PKG_CHECK_EXISTS([$1 >= $3], [AC_MSG_RESULT([yes])], [
    AC_MSG_RESULT([no])
    AC_MSG_ERROR([the library $1 is too old: install $2 $3 or later])])
  modules="$modules $1"])

dnl Above each is what needs that version.
dnl its framing of 304s, and its states
NEED([libmicrohttpd], [libmicrohttpd-dev], [0.9.75])
dnl json_sprintf
NEED([jansson], [libjansson-dev], [2.11])
dnl const pointers in its calls
NEED([libpng], [libpng-dev], [1.6.0])
dnl sqlite3_filename_wal
NEED([sqlite3], [libsqlite3-dev], [3.31.0])
dnl adler32_combine
NEED([zlib], [zlib1g-dev], [1.2.3])
dnl XXH3, whose values changed until then
NEED([libxxhash], [libxxhash-dev], [0.8.0])
dnl yajl_config
NEED([yajl], [libyajl-dev], [2.0.0])
dnl XML_StopParser
NEED([expat], [libexpat1-dev], [2.0.0])
dnl a PDF's metadata
NEED([cairo], [libcairo2-dev], [1.16.0])
dnl glyphs between pixels
NEED([pangocairo], [libpango1.0-dev], [1.44.0])
dnl proto3
NEED([libprotobuf-c], [libprotobuf-c-dev], [1.3.0])
AC_CHECK_PROGS([PROTOC_C], [protoc-c])
AS_IF([test -z "$PROTOC_C"],
  [AC_MSG_ERROR([protoc-c is missing: install protobuf-c-compiler, or run deploy/install-deps])])
AC_SEARCH_LIBS([snappy_uncompress], [snappy], [],
  [AC_MSG_ERROR([the library libsnappy is missing: install libsnappy-dev, or run deploy/install-deps])])
AC_SEARCH_LIBS([csv_parse], [csv], [],
  [AC_MSG_ERROR([the library libcsv is missing: install libcsv-dev, or run deploy/install-deps])])
AC_SEARCH_LIBS([exp], [m])

AC_ARG_WITH([isal], [AS_HELP_STRING([--without-isal], [deflate with zlib, which is slower])])
AS_IF([test "x$with_isal" != xno], [
  PKG_CHECK_EXISTS([libisal >= 2.30.0],
    [modules="$modules libisal"; AC_DEFINE([HAVE_ISAL], [1], [ISA-L is available.])],
    [AC_MSG_WARN([ISA-L 2.30 (libisal-dev) is missing: PNG encoding will be several times slower])])])
PKG_CHECK_MODULES([DEPS], [$modules])

AC_ARG_WITH([leaflet],
  [AS_HELP_STRING([--with-leaflet=DIR], [the folder of leaflet.js, which the viewer embeds])],
  [], [with_leaflet=/usr/share/javascript/leaflet])
AC_MSG_CHECKING([for Leaflet])
AS_IF([test -f "$with_leaflet/leaflet.css"], [leaflet=`cd "$with_leaflet" && pwd`], [
  AC_MSG_RESULT([no])
  AC_MSG_ERROR([Leaflet is missing: install libjs-leaflet, or give --with-leaflet=DIR])])
AC_MSG_RESULT([$leaflet])
LEAFLET_JS=$leaflet/leaflet.min.js
test -f "$LEAFLET_JS" || LEAFLET_JS=$leaflet/leaflet.js
AC_SUBST([LEAFLET_JS])
AC_SUBST([LEAFLET_CSS], [$leaflet/leaflet.css])

PKG_CHECK_MODULES([TEST], [cmocka libcurl], [have_tests=yes], [have_tests=no
  AC_MSG_WARN([make check needs libcmocka-dev and libcurl4-openssl-dev])])
AM_CONDITIONAL([HAVE_TESTS], [test "$have_tests" = yes])

AC_ARG_ENABLE([werror], [AS_HELP_STRING([--enable-werror], [treat warnings as errors])])
AS_IF([test "x$enable_werror" = xyes], [WERROR=-Werror])
AC_SUBST([WERROR])

AC_CONFIG_FILES([Makefile])
AC_OUTPUT
