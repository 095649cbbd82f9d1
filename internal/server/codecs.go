package server

import (
	"slices"

	"muster/internal/mcptt"
	"muster/internal/mcptt/media"
)

// readOffer chooses the one codec of a new call: the first of the configured ones that the caller offers.
func (s *Server) readOffer(r *request) (media.Description, media.Format, *mcptt.Refusal) {
	speech := s.config().Speech
	offer, format, refusal := media.ReadOffer(r.parts, speech.Codecs...)
	if format.Codec == mcptt.AMRWB && speech.OctetAlign {
		aligned := media.Description{Formats: slices.DeleteFunc(slices.Clone(offer.Formats), func(f media.Format) bool { return !f.AMRWB().OctetAligned })}
		if better, err := aligned.Choose(mcptt.AMRWB); err == nil {
			format = better
		}
	}
	return offer, format, refusal
}
