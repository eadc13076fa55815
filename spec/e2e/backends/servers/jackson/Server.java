// Lets Jackson write a graph of books, and read what is sent back: java Server.java PORT
// The first step of a path says how repeated objects are written: /property/books, /sequence/books/1.
import com.fasterxml.jackson.annotation.*;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.sun.net.httpserver.*;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.util.*;

public class Server {
  public static class Named {
    public Integer id;
    public String name;
  }

  public static class Tag extends Named {}

  public static class Publisher extends Named {
    public String city;
  }

  public static class Author extends Named {
    public List<Book> books = new ArrayList<>();
  }

  public static class Book extends Named {
    public Author author;
    public Publisher publisher;
    public List<Tag> tags = new ArrayList<>();
  }

  @JsonIdentityInfo(generator = ObjectIdGenerators.PropertyGenerator.class, property = "id", scope = Book.class)
  interface BookById {}

  @JsonIdentityInfo(generator = ObjectIdGenerators.PropertyGenerator.class, property = "id", scope = Author.class)
  interface AuthorById {}

  @JsonIdentityInfo(generator = ObjectIdGenerators.PropertyGenerator.class, property = "id", scope = Publisher.class)
  interface PublisherById {}

  @JsonIdentityInfo(generator = ObjectIdGenerators.PropertyGenerator.class, property = "id", scope = Tag.class)
  interface TagById {}

  @JsonIdentityInfo(generator = ObjectIdGenerators.IntSequenceGenerator.class)
  interface BySequence {}

  @JsonIdentityInfo(generator = ObjectIdGenerators.UUIDGenerator.class)
  interface ByUuid {}

  /** As JHipster ends its cycles. */
  @JsonIgnoreProperties("books")
  interface WithoutBooks {}

  static final Map<String, ObjectMapper> MAPPERS = Map.of(
      "property", new ObjectMapper()
          .addMixIn(Book.class, BookById.class)
          .addMixIn(Author.class, AuthorById.class)
          .addMixIn(Publisher.class, PublisherById.class)
          .addMixIn(Tag.class, TagById.class),
      "sequence", new ObjectMapper().addMixIn(Named.class, BySequence.class),
      "uuid", new ObjectMapper().addMixIn(Named.class, ByUuid.class),
      "jhipster", new ObjectMapper().addMixIn(Author.class, WithoutBooks.class));

  /** What Jackson made of the last body. */
  static String received = "";

  static <T extends Named> T named(T record, int id, String name) {
    record.id = id;
    record.name = name;
    return record;
  }

  /** The ids of different classes collide, as they do in a database. */
  static List<Book> books() {
    var authors = List.of(named(new Author(), 2, "Jane Austen"), named(new Author(), 1, "Anne Bronte"));
    var tags = List.of(named(new Tag(), 1, "classic"), named(new Tag(), 2, "romance"));
    var publisher = named(new Publisher(), 3, "John Murray");
    publisher.city = "London";
    var books = new ArrayList<Book>();
    for (var name : List.of("Emma", "Persuasion", "Agnes Grey")) {
      var book = named(new Book(), books.size() + 1, name);
      book.author = authors.get(books.size() / 2);
      book.author.books.add(book);
      book.publisher = publisher;
      book.tags.addAll(tags.subList(0, 2 - books.size()));
      books.add(book);
    }
    return books;
  }

  static Object answer(HttpExchange exchange, ObjectMapper mapper, String[] path) throws IOException {
    if (exchange.getRequestMethod().equals("GET")) {
      return path.length > 3 ? books().get(Integer.parseInt(path[3]) - 1) : books();
    }
    var book = mapper.readValue(exchange.getRequestBody(), Book.class);
    received = String.format("book %s: %s, author %s, tags %s, publisher %s",
        book.id, book.name, book.author == null ? null : book.author.id,
        book.tags.stream().map(tag -> tag.id).toList(), book.publisher == null ? null : book.publisher.name);
    return Map.of("id", book.id == null ? 9 : book.id);
  }

  static void handle(HttpExchange exchange) throws IOException {
    var path = exchange.getRequestURI().getPath().split("/");
    var mapper = MAPPERS.getOrDefault(path[1], new ObjectMapper());
    var status = 200;
    byte[] body;
    try {
      body = mapper.writeValueAsBytes(path[1].equals("received") ? received : answer(exchange, mapper, path));
    } catch (IOException error) {
      status = 400;
      body = mapper.writeValueAsBytes(Map.of("message", error.getMessage()));
    }
    exchange.getResponseHeaders().set("Content-Type", "application/json");
    exchange.sendResponseHeaders(status, body.length);
    exchange.getResponseBody().write(body);
    exchange.close();
  }

  public static void main(String[] args) throws IOException {
    var server = HttpServer.create(new InetSocketAddress("127.0.0.1", Integer.parseInt(args[0])), 0);
    server.createContext("/", Server::handle);
    server.start();
  }
}
