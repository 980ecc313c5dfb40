dist_bin_SCRIPTS = deploy/linelight-publish
EXTRA_DIST += \
	deploy/build deploy/build-deb deploy/install-deps deploy/quickstart \
	deploy/debian deploy/Dockerfile deploy/Dockerfile.dockerignore \
	deploy/linelight.service deploy/nginx.conf
