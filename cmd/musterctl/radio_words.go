package main

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"muster/client"
)

// cutWord splits off the first word of text that has no space at either end.
func cutWord(text string) (word, rest string) {
	if i := strings.IndexFunc(text, unicode.IsSpace); i >= 0 {
		return text[:i], strings.TrimSpace(text[i:])
	}
	return text, ""
}

func parseWords(text string) (c command, err error) {
	word, rest := cutWord(text)
	if c.Verb, err = parseVerb(word); err != nil {
		return c, err
	}
	if c.Verb == verbCall {
		err = c.readCall(rest)
	} else {
		err = c.readFields(rest)
	}
	if err != nil {
		return c, fmt.Errorf("%s: %w", c.Verb, err)
	}
	return c, nil
}

// readFields takes the verb's fields in their order. Lists, criteria, names and positions run to the end of the line.
func (c *command) readFields(rest string) error {
	fields := verbFields[c.Verb]
	for _, field := range fields {
		word, after := cutWord(rest)
		switch field {
		case "call":
			if number, err := strconv.Atoi(word); err == nil {
				c.Call, rest = new(client.CallID(number)), after
			} else if word != "" && len(fields) == 1 {
				return fmt.Errorf("%.40q is not a call's number", word)
			}
		case "users":
			c.Users, rest = splitList(rest), ""
		case "criteria":
			c.Criteria, rest = rest, ""
		case "name":
			c.Name, rest = rest, ""
		case "position":
			c.Position, rest = typedPosition(rest), ""
		case "group":
			if strings.Contains(word, "@") {
				c.Group, rest = word, after
			}
		case "outcome":
			c.Outcome, rest = word, after
		case "alias":
			c.Alias, rest = word, after
		case "mode":
			c.Mode, rest = word, after
		}
	}
	if word, _ := cutWord(rest); word != "" {
		return fmt.Errorf("unexpected word %.40q", word)
	}
	return nil
}

var (
	finalTalk = regexp.MustCompile(`(?i)(^|\s+)talk$`)
	// callOption finds an option that has been put after the criteria, where it would pass for part of them.
	callOption = regexp.MustCompile(`(?i)\s(required|alert|kind|priority|as|group|session|name|encryption)=`)
)

func (c *command) readCall(rest string) (err error) {
	c.Talk, rest = finalTalk.MatchString(rest), finalTalk.ReplaceAllString(rest, "")
	seen := map[string]bool{}
	for rest != "" {
		word, after := cutWord(rest)
		key, value, isOption := strings.Cut(word, "=")
		switch key = strings.ToLower(key); {
		case strings.EqualFold(word, "talk"):
			c.Talk = true
		case !isOption || strings.Contains(word, "@") && !slices.Contains(verbFields[verbCall], key):
			c.Invite = append(c.Invite, splitList(word)...)
		case seen[key]:
			return fmt.Errorf("%s is given twice", key)
		case key == "criteria":
			if c.Criteria = rest[len(word)-len(value):]; callOption.MatchString(c.Criteria) {
				return errors.New("criteria= runs to the end of the line, so put the other options before it")
			}
			return nil
		default:
			if err := c.setOption(key, value); err != nil {
				return err
			}
			if seen[key] = true; key == "required" && strings.HasSuffix(value, ",") {
				return errors.New("the list of required= takes no spaces")
			}
		}
		rest = after
	}
	return nil
}

func (c *command) setOption(key, value string) (err error) {
	switch key {
	case "required":
		c.Required = splitList(value)
	case "alert":
		c.Alert = value
	case "kind":
		c.Kind = value
	case "as":
		c.As = value
	case "group":
		c.Group = value
	case "session":
		c.Session = value
	case "encryption":
		c.Encryption = value
	case "name":
		c.Name = value
	case "priority":
		if c.Priority, err = strconv.Atoi(value); err != nil {
			return fmt.Errorf("priority: %.40q is not a number", value)
		}
	default:
		return fmt.Errorf("unknown option %.40q", key)
	}
	return nil
}
