// ASP.NET Core, with controllers in the manner of its scaffolds: dotnet Shop.dll --urls http://127.0.0.1:PORT
// Entity Framework comes from NuGet, so the records are kept in memory, and /state reads and writes them all.
using System.ComponentModel.DataAnnotations;
using System.Text.Json;
using System.Text.Json.Serialization;
using Microsoft.AspNetCore.Mvc;

var builder = WebApplication.CreateBuilder(args);
builder.Services.AddControllers().AddJsonOptions(options => {
  // With --preserve true, records embed each other in cycles, which are written with $id, $ref and $values.
  Shop.Embeds = builder.Configuration.GetValue<bool>("preserve");
  if (Shop.Embeds) options.JsonSerializerOptions.ReferenceHandler = ReferenceHandler.Preserve;
});
var app = builder.Build();
app.MapControllers();
app.MapGet("/state", () => Shop.Current);
app.MapPut("/state", (Shop state) => { Shop.Current = state; });
app.Run();

public class Shop {
  public static Shop Current = new();
  public static bool Embeds;
  public List<Book> Books { get; set; }
  public List<Author> Authors { get; set; }
  public List<Tag> Tags { get; set; }
  public List<Shelf> Shelves { get; set; }
}

public abstract record Named<TKey> {
  public TKey Id { get; set; }
  [Required] public string Name { get; set; }
}

public record Tag : Named<int>;

public record Shelf : Named<string>;

public record Author : Named<int> {
  [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)] public List<Book> Books { get; set; }
}

public record Book : Named<int> {
  public DateOnly? PublishedOn { get; set; }
  [Range(0.01, 9999)] public decimal Price { get; set; } = 10;
  public bool InPrint { get; set; } = true;
  public Dictionary<string, string> Meta { get; set; } = new();
  public string Cover { get; set; }
  public int? AuthorId { get; set; }
  [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)] public Author Author { get; set; }
  public List<int> TagIds { get; set; } = new();
  public int LockVersion { get; set; }
}

[ApiController, Route("[controller]")]
public abstract class Resource<T, TKey>(List<T> records) : ControllerBase where T : Named<TKey> {
  protected int IndexOf(TKey id) => records.FindIndex(record => record.Id.Equals(id));
  protected virtual T Shown(T record) => record;
  protected virtual bool IsStale(T record, T stored) => false;

  [HttpGet("{id}")]
  public IActionResult Get(TKey id) => IndexOf(id) < 0 ? NotFound() : Ok(Shown(records[IndexOf(id)]));

  [HttpPost]
  public IActionResult Post(T record) {
    if (record is Named<int> counted) counted.Id = 100 + records.Count;
    records.Add(record);
    return CreatedAtAction(nameof(Get), new { id = record.Id }, Shown(record));
  }

  [HttpPut("{id}")]
  public IActionResult Put(TKey id, T record) {
    if (!id.Equals(record.Id)) return BadRequest();
    if (IndexOf(id) < 0) return NotFound();
    if (IsStale(record, records[IndexOf(id)])) return Conflict();
    records[IndexOf(id)] = record;
    return NoContent();
  }

  [HttpDelete("{id}")]
  public IActionResult Delete(TKey id) => records.RemoveAll(record => record.Id.Equals(id)) > 0 ? NoContent() : NotFound();
}

public class AuthorsController() : Resource<Author, int>(Shop.Current.Authors);

public class TagsController() : Resource<Tag, int>(Shop.Current.Tags);

public class ShelvesController() : Resource<Shelf, string>(Shop.Current.Shelves);

public class BooksController() : Resource<Book, int>(Shop.Current.Books) {
  readonly List<Book> shown = Shop.Embeds ? WithAuthors() : null;

  /// Copies of the books, tied to their authors as Entity Framework's Include leaves them.
  static List<Book> WithAuthors() {
    var books = Shop.Current.Books.Select(book => book with { }).ToList();
    foreach (var stored in Shop.Current.Authors) {
      var author = stored with { Books = books.FindAll(book => book.AuthorId == stored.Id) };
      author.Books.ForEach(book => book.Author = author);
    }
    return books;
  }

  protected override Book Shown(Book book) => shown?.Find(each => each.Id == book.Id) ?? book;

  protected override bool IsStale(Book book, Book stored) => book.LockVersion != stored.LockVersion;

  [HttpGet]
  public IActionResult List([FromQuery] int[] id, int? authorId, bool? inPrint, string sort, string fields, int pageNumber = 1) {
    var found = Shop.Current.Books
      .Where(book => id.Length == 0 || id.Contains(book.Id))
      .Where(book => (authorId ?? book.AuthorId) == book.AuthorId && (inPrint ?? book.InPrint) == book.InPrint)
      .ToList();
    if (sort != null) found = found.OrderByDescending(book => book.Name).ToList();
    var paging = new { TotalCount = found.Count, CurrentPage = pageNumber, HasNext = pageNumber * 2 < found.Count };
    Response.Headers["X-Pagination"] = JsonSerializer.Serialize(paging);
    var page = found.Skip((pageNumber - 1) * 2).Take(2);
    return Ok(page.Select(book => fields == null ? Shown(book) : (object) new { book.Id, book.Name }).ToList());
  }

  [HttpPost("bulk")]
  public IActionResult PostAll(List<Book> books) {
    books.ForEach(book => Post(book));
    return Ok(books);
  }

  [HttpPost, Consumes("multipart/form-data")]
  public IActionResult PostForm([FromForm] Book book, IFormFile cover) => Post(WithCover(book, cover));

  [HttpPut("{id}"), Consumes("multipart/form-data")]
  public IActionResult PutForm(int id, [FromForm] Book book, IFormFile cover) {
    var result = Put(id, WithCover(book, cover));
    return result is NoContentResult ? Ok(book) : result;
  }

  static Book WithCover(Book book, IFormFile cover) {
    book.Cover = $"covers/{Path.GetFileName(cover.FileName)}";
    using var file = System.IO.File.Create(book.Cover);
    cover.CopyTo(file);
    return book;
  }
}
