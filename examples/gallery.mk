# The pictures of docs/gallery.md, each made by the command that the page gives for it.

GALLERY := $(patsubst examples/gallery/%.lua,$(BUILD)/gallery/%.png,$(wildcard examples/gallery/*.lua))
GALLERY += $(BUILD)/gallery/turbulence.gif

.PHONY: gallery gallery-images

gallery: $(GALLERY) ## draw the gallery's problems, in build/gallery

gallery-images: gallery ## and copy the pictures to docs/images
	cp $(GALLERY) docs/images/gallery/

define draw
@mkdir -p $(@D)
$(MERKGEN) $(shell sed -n 's/^merkgen \(.*\) --plot $(@F)$$/\1/p' docs/gallery.md) --plot $@ >/dev/null
endef

$(BUILD)/gallery/%.png: examples/gallery/%.lua docs/gallery.md $(GENERATOR)
	$(draw)

$(BUILD)/gallery/%.gif: examples/gallery/%.lua docs/gallery.md $(GENERATOR)
	$(draw)
