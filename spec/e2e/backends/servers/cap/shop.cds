// The tables of shop.sql, and a service over them in CAP's usual spelling.
entity authors {
  key ID    : Integer;
      name  : String;
      books : Association to many books on books.author = $self;
}

entity shelves {
  key ID   : String;
      name : String;
}

entity books {
  key ID           : Integer;
      name         : String @mandatory;
      published_on : Date;
      price        : Decimal(6, 2) default 10 @assert.range: [0.01, 9999];
      in_print     : Boolean default true;
      author       : Association to authors;
      changed_at   : Timestamp @cds.on.insert: $now @cds.on.update: $now;
}

@path: 'shop'
@cds.query.limit.default: 2
service Shop {
  @cds.redirection.target
  entity Books as projection on books {
    ID, name, published_on as publishedOn, price, in_print as inPrint, author
  };

  // The same books, for which every write needs an If-Match.
  entity GuardedBooks as projection on books {
    ID, name, published_on as publishedOn, price, in_print as inPrint, author, @odata.etag changed_at as changedAt
  };

  entity Authors as projection on authors;
  entity Shelves as projection on shelves;
}
