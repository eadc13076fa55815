<?php
// A stock Laravel app in one file, over the shop.db of the current folder: php -S 127.0.0.1:PORT index.php
require 'Illuminate/autoload.php';

use Illuminate\Database\Eloquent\Model;
use Illuminate\Foundation;
use Illuminate\Http\Request;
use Illuminate\Http\Resources\Json\JsonResource;
use Illuminate\Support\Arr;
use Illuminate\Support\Facades\Route;
use Illuminate\Support\Facades\Validator;

// Laravel 8 is older than Debian's PHP, which warns of much that it does.
error_reporting(E_ALL & ~E_DEPRECATED);

abstract class Record extends Model
{
    public $timestamps = false;
    protected $fillable = ['name'];
    const RULES = ['name' => 'sometimes|required|string'];

    public function store(array $data)
    {
        $this->fill(Validator::validate($data, static::RULES))->save();
        return $this;
    }
}

class Author extends Record {}

class Tag extends Record {}

class Shelf extends Record
{
    public $incrementing = false;
    protected $keyType = 'string';
    protected $fillable = ['id', 'name'];
    const RULES = ['id' => 'string'] + parent::RULES;
}

class Book extends Record
{
    protected $fillable = ['name', 'published_on', 'price', 'in_print', 'meta', 'cover', 'author_id'];
    protected $casts = ['price' => 'decimal:2', 'in_print' => 'boolean', 'meta' => 'array'];
    protected $hidden = ['lock_version'];
    const RULES = parent::RULES + [
        'published_on' => 'nullable|date_format:Y-m-d',
        'price' => 'numeric',
        'in_print' => 'boolean',
        'meta' => 'nullable|array',
        'cover' => 'nullable|file',
        'author_id' => 'nullable|exists:authors,id',
        'tag_ids' => 'nullable|array',
        'tags' => 'nullable|array',
    ];

    public function tags()
    {
        return $this->belongsToMany(Tag::class, 'books_tags')->withPivot('weight');
    }

    public function setCoverAttribute($cover)
    {
        if (is_object($cover)) $cover = (string) $cover->move('covers', $cover->getClientOriginalName());
        $this->attributes['cover'] = $cover;
    }

    public function store(array $data)
    {
        parent::store($data);
        foreach (Arr::only($data, ['tags', 'tag_ids']) as $tags) {
            $this->tags()->sync(array_map(fn ($tag) => $tag['id'] ?? $tag, $tags ?? []));
        }
        return $this->load('tags');
    }
}

class Kernel extends Foundation\Http\Kernel
{
    // The configuration is below, rather than in files.
    protected $bootstrappers = [
        Foundation\Bootstrap\RegisterFacades::class,
        Foundation\Bootstrap\BootProviders::class,
    ];
    protected $middleware = [Foundation\Http\Middleware\ConvertEmptyStringsToNull::class];
}

@mkdir('bootstrap/cache', recursive: true);
$app = new Foundation\Application(getcwd());
$app->instance('env', 'production');
$app->instance('config', new Illuminate\Config\Repository([
    'app' => ['debug' => false, 'locale' => 'en', 'fallback_locale' => 'en'],
    'database' => [
        'default' => 'sqlite',
        'connections' => ['sqlite' => ['driver' => 'sqlite', 'database' => 'shop.db']],
    ],
    'logging' => ['default' => 'errorlog', 'channels' => ['errorlog' => ['driver' => 'errorlog']]],
    'view' => ['paths' => [], 'compiled' => '.'],
]));
$app->singleton(Illuminate\Contracts\Debug\ExceptionHandler::class, Foundation\Exceptions\Handler::class);
$request = Request::capture();
$app->instance('request', $request);
foreach (['Database', 'Filesystem', 'Pagination', 'Translation', 'Validation', 'View'] as $part) {
    $app->register("Illuminate\\$part\\{$part}ServiceProvider");
}
$app->register(Foundation\Providers\FoundationServiceProvider::class);
$kernel = new Kernel($app, $app['router']);
$kernel->bootstrap();

Route::get('books', function (Request $request) {
    $filters = $request->validate(['author_id' => 'integer', 'in_print' => 'boolean', 'id' => 'array']);
    $books = Book::orderBy($request->sort ? 'name' : 'id', $request->sort ? 'desc' : 'asc');
    foreach ($filters as $column => $value) $books->whereIn($column, (array) $value);
    $request->fields ? $books->select(explode(',', $request->fields)) : $books->with('tags');

    return match ($request->paginator) {
        'simple' => $books->simplePaginate(2),
        'cursor' => $books->cursorPaginate(2),
        'resource' => JsonResource::collection($books->paginate(2)->withQueryString()),
        // As packages for JSON:API name it: page[number]
        'nested' => $books->paginate(2, ['*'], 'page[number]', $request->input('page.number', 1)),
        default => $books->paginate(2),
    };
});
Route::get('books/{id}', fn ($id) => new JsonResource(Book::with('tags')->findOrFail($id)));
Route::post('books/bulk', function (Request $request) {
    $request->validate(['*.name' => 'required']);
    return array_map(fn ($data) => (new Book)->store($data), $request->all());
});

foreach (['authors' => Author::class, 'books' => Book::class, 'shelves' => Shelf::class, 'tags' => Tag::class] as $path => $model) {
    if ($model !== Book::class) {
        Route::get($path, fn () => $model::paginate(2));
        Route::get("$path/{id}", fn ($id) => $model::findOrFail($id));
    }
    Route::post($path, fn (Request $request) => (new $model)->store($request->all()));
    Route::match(['put', 'patch'], "$path/{id}", fn (Request $request, $id) => $model::findOrFail($id)->store($request->all()));
    Route::delete("$path/{id}", function ($id) use ($model) {
        $model::findOrFail($id)->delete();
        return response()->noContent();
    });
}

$kernel->handle($request)->send();
