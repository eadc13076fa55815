// Lets Json.NET write a graph of books, and read what is sent back: mono Server.exe PORT
// The first step of a path says how repeated objects are written: /objects/books, /all/books/1.
using System;
using System.Collections.Generic;
using System.IO;
using System.Linq;
using System.Net;
using System.Text;
using Newtonsoft.Json;

public class Named { public int Id; public string Name; }
public class Tag : Named {}
public class Publisher : Named { public string City; }
public class Author : Named { public List<Book> Books = new List<Book>(); }
public class Book : Named { public Author Author; public Publisher Publisher; public List<Tag> Tags = new List<Tag>(); }

class Server {
  /// What Json.NET made of the last body.
  static string received = "";

  static JsonSerializerSettings SettingsFor(string style) => new JsonSerializerSettings {
    PreserveReferencesHandling =
      style == "objects" ? PreserveReferencesHandling.Objects : PreserveReferencesHandling.All,
    MissingMemberHandling = MissingMemberHandling.Error,
  };

  static List<Book> Books() {
    var authors = new[] { new Author { Id = 2, Name = "Jane Austen" }, new Author { Id = 1, Name = "Anne Bronte" } };
    var tags = new[] { new Tag { Id = 1, Name = "classic" }, new Tag { Id = 2, Name = "romance" } };
    var publisher = new Publisher { Id = 3, Name = "John Murray", City = "London" };
    return new[] { "Emma", "Persuasion", "Agnes Grey" }.Select((name, index) => {
      var book = new Book { Id = index + 1, Name = name, Author = authors[index / 2], Publisher = publisher };
      book.Author.Books.Add(book);
      book.Tags.AddRange(tags.Take(2 - index));
      return book;
    }).ToList();
  }

  static object Answer(HttpListenerContext exchange, string[] path) {
    if (path[1] == "received") return received;
    if (exchange.Request.HttpMethod == "GET") {
      if (path.Length > 3) return Books()[int.Parse(path[3]) - 1];
      return path[1] == "envelope" ? (object) new { TotalCount = 3, Items = Books() } : Books();
    }
    var text = new StreamReader(exchange.Request.InputStream).ReadToEnd();
    var book = JsonConvert.DeserializeObject<Book>(text, SettingsFor(path[1]));
    if (book.Name == "") {
      // In the shape of Web API 2's HttpError, which is a dictionary of dictionaries.
      exchange.Response.StatusCode = 400;
      var state = new Dictionary<string, object> { { "book.Name", new[] { "A book needs a name." } } };
      return new Dictionary<string, object> { { "Message", "The request is invalid." }, { "ModelState", state } };
    }
    var tags = string.Join(", ", book.Tags.Select(tag => tag.Id));
    var author = book.Author?.Id.ToString() ?? "null";
    received = $"book {book.Id}: {book.Name}, author {author}, tags [{tags}], publisher {book.Publisher?.Name}";
    return new { Id = book.Id == 0 ? 9 : book.Id };
  }

  static void Main(string[] args) {
    var listener = new HttpListener();
    listener.Prefixes.Add($"http://127.0.0.1:{args[0]}/");
    listener.Start();
    while (true) {
      var exchange = listener.GetContext();
      var path = exchange.Request.Url.AbsolutePath.Split('/');
      object answer;
      try {
        answer = Answer(exchange, path);
      } catch (JsonException error) {
        exchange.Response.StatusCode = 400;
        answer = new { Message = error.Message };
      }
      exchange.Response.ContentType = "application/json";
      exchange.Response.Close(Encoding.UTF8.GetBytes(JsonConvert.SerializeObject(answer, SettingsFor(path[1]))), true);
    }
  }
}
