libengine_a_SOURCES += \
	engine/colour/colormap.c engine/colour/colormap.h \
	engine/colour/lab.c engine/colour/lab.h \
	engine/colour/tables.c engine/colour/tables.h

EXTRA_DIST += engine/colour/make_tables.py
