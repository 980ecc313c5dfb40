libserver_a_SOURCES += \
	server/commands/allocator.c server/commands/allocator.h \
	server/commands/backup.c \
	server/commands/command.c server/commands/command.h \
	server/commands/commands.h \
	server/commands/evaluate.c \
	server/commands/export.c \
	server/commands/input.c server/commands/input.h \
	server/commands/interrupt.c server/commands/interrupt.h \
	server/commands/output.c server/commands/output.h \
	server/commands/progress.c server/commands/progress.h \
	server/commands/pyramid.c server/commands/pyramid.h \
	server/commands/lists.c \
	server/commands/render.c \
	server/commands/sample.c \
	server/commands/serve.c server/commands/serve.h \
	server/commands/settings.c server/commands/settings.h

man1_MANS = linelight.1
CLEANFILES += linelight.1
EXTRA_DIST += server/commands/linelight.1.in server/commands/manual.sh

linelight.1: server/commands/linelight.1.in server/commands/manual.sh linelight$(EXEEXT)
	$(AM_V_GEN)$(SHELL) $(srcdir)/server/commands/manual.sh ./linelight$(EXEEXT) \
		$(srcdir)/server/commands/linelight.1.in $(VERSION) >$@.tmp && mv $@.tmp $@
