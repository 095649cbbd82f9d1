package drill

import "muster/client"

// Alias returns the functional alias under which a unit works, or "". Whoever borrows the unit activates it anew.
func (t *Town) Alias(id client.ID) client.ID {
	t.mu.Lock()
	defer t.mu.Unlock()
	if u := t.unit(id); u != nil {
		return u.client.Alias()
	}
	return ""
}
