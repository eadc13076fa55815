// Spring MVC on Jetty, with controllers in the manner of JHipster's: java Shop PORT
// Relations are objects, and an update is a PUT to the collection. Spring Data is not in Debian, so the records are
// kept in memory, and /state reads and writes them all.
import java.io.IOException;
import java.math.BigDecimal;
import java.net.InetSocketAddress;
import java.nio.file.*;
import java.util.*;
import java.util.stream.Collectors;
import javax.servlet.MultipartConfigElement;
import org.eclipse.jetty.server.Server;
import org.eclipse.jetty.servlet.*;
import org.springframework.context.annotation.*;
import org.springframework.http.*;
import org.springframework.web.bind.WebDataBinder;
import org.springframework.web.bind.annotation.*;
import org.springframework.web.context.support.AnnotationConfigWebApplicationContext;
import org.springframework.web.method.support.CompositeUriComponentsContributor;
import org.springframework.web.multipart.*;
import org.springframework.web.multipart.support.StandardServletMultipartResolver;
import org.springframework.web.servlet.DispatcherServlet;
import org.springframework.web.servlet.config.annotation.*;
import org.springframework.web.servlet.support.ServletUriComponentsBuilder;

@RestController
public class Shop {
  public static class Named {
    public Integer id;
    public String name;
  }

  public static class Book extends Named {
    public String publishedOn;
    public BigDecimal price = BigDecimal.TEN;
    public boolean inPrint = true;
    public Map<String, String> meta = new HashMap<>();
    public String cover;
    public Named author;
    public List<Named> tags = new ArrayList<>();
    public int lockVersion;
  }

  public static class State {
    public List<Book> books;
    public List<Named> authors, tags;
  }

  State state;

  static <T extends Named> T find(List<T> records, Integer id) {
    return records.stream().filter(record -> record.id.equals(id)).findAny().orElseThrow(NoSuchElementException::new);
  }

  /** Swaps what stands for a related record for the stored one, as JPA's merge does. */
  Book merged(Book book) {
    if (book.name == null || book.name.isEmpty()) throw new IllegalArgumentException("name");
    if (book.author != null) book.author = find(state.authors, book.author.id);
    book.tags.replaceAll(tag -> find(state.tags, tag.id));
    return book;
  }

  @GetMapping("/state") State state() { return state; }
  @PutMapping("/state") void state(@RequestBody State state) { this.state = state; }
  @GetMapping("/authors/{id}") Named author(@PathVariable int id) { return find(state.authors, id); }
  @GetMapping("/tags/{id}") Named tag(@PathVariable int id) { return find(state.tags, id); }
  @GetMapping("/books/{id}") Book book(@PathVariable int id) { return find(state.books, id); }
  @DeleteMapping("/books/{id}") void delete(@PathVariable int id) { state.books.remove(book(id)); }

  @GetMapping("/books")
  ResponseEntity<List<?>> list(
      Integer[] id, Integer author, Boolean inPrint, String sort, String projection,
      @RequestParam(defaultValue = "0") int page) {
    var found = new ArrayList<>(state.books);
    if (id != null) found.removeIf(book -> !Arrays.asList(id).contains(book.id));
    if (author != null) found.removeIf(book -> book.author == null || !author.equals(book.author.id));
    if (inPrint != null) found.removeIf(book -> book.inPrint != inPrint);
    if (sort != null) found.sort((a, b) -> b.name.compareTo(a.name));

    var reply = ResponseEntity.ok().header("X-Total-Count", "" + found.size());
    var next = ServletUriComponentsBuilder.fromCurrentRequest().replaceQueryParam("page", page + 1).build();
    if ((page + 1) * 2 < found.size()) reply.header("Link", "<" + next + ">; rel=\"next\"");
    var rows = found.stream().skip(page * 2).limit(2);
    return reply.body(
        rows.map(book -> projection == null ? book : Map.of("id", book.id, "name", book.name))
            .collect(Collectors.toList()));
  }

  @PostMapping("/authors")
  Named createAuthor(@RequestBody Named author) {
    author.id = 100 + state.authors.size();
    state.authors.add(author);
    return author;
  }

  @PostMapping("/books")
  @ResponseStatus(HttpStatus.CREATED)
  Book create(@RequestBody Book book) {
    book.id = 100 + state.books.size();
    state.books.add(merged(book));
    return book;
  }

  @PostMapping("/books/bulk")
  List<Book> createAll(@RequestBody List<Book> books) {
    books.forEach(this::create);
    return books;
  }

  @PutMapping({"/books", "/books/{id}"})
  ResponseEntity<Book> update(@RequestBody Book book) {
    var stored = find(state.books, book.id);
    if (book.lockVersion != stored.lockVersion) return new ResponseEntity<>(HttpStatus.CONFLICT);
    state.books.set(state.books.indexOf(stored), merged(book));
    return ResponseEntity.ok(book);
  }

  @InitBinder
  void bindFields(WebDataBinder binder) {
    binder.initDirectFieldAccess();
    binder.setDisallowedFields("cover");
  }

  @RequestMapping(path = "/books", method = {RequestMethod.POST, RequestMethod.PUT}, consumes = "multipart/form-data")
  ResponseEntity<Book> saveForm(@ModelAttribute Book book, @RequestPart MultipartFile cover) throws IOException {
    book.cover = "covers/" + Path.of(cover.getOriginalFilename()).getFileName();
    Files.write(Path.of(book.cover), cover.getBytes());
    return book.id == null ? ResponseEntity.ok(create(book)) : update(book);
  }

  @ExceptionHandler
  @ResponseStatus(HttpStatus.NOT_FOUND)
  void notFound(NoSuchElementException error) {}

  @ExceptionHandler
  @ResponseStatus(HttpStatus.BAD_REQUEST)
  Object invalid(IllegalArgumentException error) {
    var field = Map.of("objectName", "book", "field", error.getMessage(), "message", "NotEmpty");
    return Map.of("status", 400, "message", "error.validation", "fieldErrors", List.of(field));
  }

  /** What @EnableWebMvc imports. Debian's Spring cannot make the proxy that a @Configuration needs. */
  public static class Web extends WebMvcConfigurationSupport {
    /** Only such a proxy would give this bean what it needs, and nothing here uses it. */
    @Override
    public CompositeUriComponentsContributor mvcUriComponentsContributor() {
      return new CompositeUriComponentsContributor(List.of());
    }

    @Bean
    public MultipartResolver multipartResolver() {
      // The stock one takes a form in a POST only. Since Spring 5 it takes one with any method.
      return new StandardServletMultipartResolver() {
        @Override
        public boolean isMultipart(javax.servlet.http.HttpServletRequest request) {
          return String.valueOf(request.getContentType()).startsWith("multipart/");
        }
      };
    }
  }

  public static void main(String[] args) throws Exception {
    var context = new AnnotationConfigWebApplicationContext();
    context.register(Web.class, Shop.class);
    var servlet = new ServletHolder(new DispatcherServlet(context));
    servlet.getRegistration().setMultipartConfig(new MultipartConfigElement("."));
    var handler = new ServletContextHandler();
    handler.addServlet(servlet, "/");
    var server = new Server(new InetSocketAddress("127.0.0.1", Integer.parseInt(args[0])));
    server.setHandler(handler);
    server.start();
  }
}
