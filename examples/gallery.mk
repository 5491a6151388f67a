# The pictures of docs/gallery.md, each made by the command that the page gives for it.

GALLERY := $(patsubst examples/gallery/%.lua,$(BUILD)/gallery/%.png,$(wildcard examples/gallery/*.lua))

.PHONY: gallery gallery-images

gallery: $(GALLERY) ## draw the gallery's problems, in build/gallery

gallery-images: gallery ## and copy the pictures to docs/images
	cp $(GALLERY) docs/images/gallery/

$(BUILD)/gallery/%.png: examples/gallery/%.lua docs/gallery.md $(GENERATOR)
	@mkdir -p $(@D)
	$(MERKGEN) $(shell sed -n 's/^merkgen \(.*\) --plot $*\.png$$/\1/p' docs/gallery.md) --plot $@ >/dev/null
