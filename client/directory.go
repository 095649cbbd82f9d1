package client

import (
	"cmp"
	"slices"
	"time"
)

// User is an entry of the server's directory. What it points to is shared between copies: do not change it.
type User struct {
	ID   ID
	Name string
	Tags []string
	// Presence is empty for a user whom no live directory lists.
	Presence Presence
	// Agency names the partner system whose user this is. It is empty for the server's own users.
	Agency string
	// Desk says that calls can be handed over to the user.
	Desk bool
	// Aliases are the functional aliases that the user has active.
	Aliases []ID
	// Position is the last one reported, or nil; Reported is when, by this machine's clock.
	Position *Point
	Reported time.Time

	barred, shielded bool
}

// directory is the users in the server's order, from its live directory or else from the user profile.
type directory struct {
	users  []User
	index  map[ID]int
	system System
}

// putAll returns a list with some entries replaced or added. It makes a new one, as the old has been handed out.
func putAll[T any](list, entries []T, id func(T) ID) []T {
	if len(entries) == 0 {
		return list
	}
	list = slices.Clone(list)
	place := make(map[ID]int, len(list))
	for i, old := range list {
		place[id(old)] = i
	}
	for _, entry := range entries {
		if i, known := place[id(entry)]; known {
			list[i] = entry
		} else {
			place[id(entry)], list = len(list), append(list, entry)
		}
	}
	return list
}

func (d *directory) put(u User) {
	if i, ok := d.index[u.ID]; ok {
		d.users[i] = u
		return
	}
	if d.index == nil {
		d.index = map[ID]int{}
	}
	d.index[u.ID] = len(d.users)
	d.users = append(d.users, u)
}

// Directory returns the server's users as last heard, which needs [Config.Observe], and then the other contacts.
func (c *Client) Directory() []User {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.everyone()
}

// SetContacts adds users whom the server does not list, such as those of an imported roster, in place of any set
// before. Only their ID, Name and Tags count. They also name those for whom the server has no name, and tag those
// whom a user profile lists without tags.
func (c *Client) SetContacts(contacts []User) {
	var dir directory
	for _, u := range contacts {
		dir.put(User{ID: u.ID, Name: cmp.Or(u.Name, u.ID.User()), Tags: slices.Clone(u.Tags)})
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	c.contacts = dir
	c.events.put(DirectoryChanged{Full: true, Users: c.everyone()})
}

// everyone needs the client's mutex, as do userNamed, completed and nameOf.
func (c *Client) everyone() []User {
	users := slices.Clone(c.directory.users)
	for _, contact := range c.contacts.users {
		if _, listed := c.directory.index[contact.ID]; !listed {
			users = append(users, contact)
		}
	}
	if len(c.contacts.users)+len(c.sightings) > 0 {
		for i, u := range users {
			users[i] = c.completed(u)
		}
	}
	return users
}

func (c *Client) userNamed(id ID) (User, bool) {
	for _, dir := range []*directory{&c.directory, &c.contacts} {
		if i, ok := dir.index[id]; ok {
			return dir.users[i], true
		}
	}
	return User{}, false
}

// completed adds what is known of a user from the contacts and from reports. A live directory's word is final.
func (c *Client) completed(u User) User {
	if i, ok := c.contacts.index[u.ID]; ok {
		if u.Name = c.nameOf(u.ID); len(u.Tags) == 0 && u.Presence == "" { // the standard's profile has no tags
			u.Tags = c.contacts.users[i].Tags
		}
	}
	if seen, ok := c.sightings[u.ID]; ok && u.Presence == "" {
		u.Position, u.Reported = &seen.point, seen.at
	}
	return u
}

// Name returns the name of a user, an alias or a group or, failing that, the ID's part before the @.
func (c *Client) Name(id ID) string {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.nameOf(id)
}

func (c *Client) nameOf(id ID) string {
	for _, dir := range []*directory{&c.directory, &c.contacts} {
		if i, ok := dir.index[id]; ok && dir.users[i].Name != "" && dir.users[i].Name != id.User() {
			return dir.users[i].Name
		}
	}
	for _, alias := range c.directory.system.Aliases {
		if alias.ID == id {
			return alias.Name
		}
	}
	for _, group := range c.directory.system.Groups {
		if group.ID == id {
			return group.Name
		}
	}
	return id.User()
}
