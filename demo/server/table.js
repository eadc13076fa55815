const toRecord = ({ id, version, data }) => ({ id, ...JSON.parse(data), version });

/** Records as JSON, each with an id that is never reused and a version that counts its writes. */
export class Table {
  constructor(sql, name) {
    this.sql = sql;
    this.name = name;
  }

  create() {
    this.sql.exec(`CREATE TABLE ${this.name} (
      id INTEGER PRIMARY KEY AUTOINCREMENT, version INTEGER NOT NULL DEFAULT 1, data TEXT NOT NULL)`);
  }

  /** The newest first. `where` is SQL, so a request's values belong in `values`. */
  select(where, values, limit = -1) {
    const query = `SELECT * FROM ${this.name} WHERE ${where} ORDER BY id DESC LIMIT ?`;
    return this.sql.all(query, [...values, limit]).map(toRecord);
  }

  count(where, values) {
    return this.sql.get(`SELECT count(*) AS count FROM ${this.name} WHERE ${where}`, values).count;
  }

  find(id) {
    return this.select('id = ?', [id])[0];
  }

  insert(data) {
    const { lastInsertRowid } = this.sql.run(`INSERT INTO ${this.name} (data) VALUES (?)`, [
      JSON.stringify(data),
    ]);
    return this.find(lastInsertRowid);
  }

  update({ id, version, ...data }) {
    this.sql.run(`UPDATE ${this.name} SET data = ?, version = ? WHERE id = ?`, [
      JSON.stringify(data),
      version + 1,
      id,
    ]);
    return this.find(id);
  }

  delete(id) {
    this.sql.run(`DELETE FROM ${this.name} WHERE id = ?`, [id]);
  }
}
