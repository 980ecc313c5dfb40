libengine_a_SOURCES += engine/random.h
