# The numerical section of the paper; docs/paper.md shows the results.

.PHONY: paper paper-images

paper: ## remake the paper's figures and tables, in build/paper
	$(LUA) paper/make.lua $(BUILD)/paper

paper-images: paper ## and copy the figures to docs/images
	cp $(BUILD)/paper/*.png docs/images/
