-- The tables that Django, Rails and Laravel serve. CAP makes the same ones from its own model.
CREATE TABLE authors (id INTEGER PRIMARY KEY AUTOINCREMENT, name TEXT);
CREATE TABLE tags (id INTEGER PRIMARY KEY AUTOINCREMENT, name TEXT);
CREATE TABLE shelves (id VARCHAR(100) PRIMARY KEY, name TEXT);
CREATE TABLE books (
  id INTEGER PRIMARY KEY AUTOINCREMENT,
  name TEXT,
  published_on DATE,
  price DECIMAL(6, 2) DEFAULT 10,
  in_print BOOLEAN DEFAULT 1,
  meta JSON DEFAULT '{}',
  cover TEXT,
  author_id INTEGER REFERENCES authors,
  lock_version INTEGER NOT NULL DEFAULT 0
);
CREATE TABLE books_tags (
  id INTEGER PRIMARY KEY AUTOINCREMENT,
  book_id INTEGER REFERENCES books,
  tag_id INTEGER REFERENCES tags,
  weight INTEGER
);
